# What the sampler must do, directly on its own release and through the bridge on any other.
use std assert
use ../../shared/testing/support/checks.nu *

def built [minor: int] { ($env.BUILT_FOR | split row '.').1 | into int | $in >= $minor }

def all-values [] {
  {
    nothing: null, bool: true, int: -9223372036854775808, float: 2.0, string: "\u{feff}é👍", filesize: 1kb, duration: -5ns,
    date: 2024-01-02T03:04:05.123456789+05:30, binary: 0x[00 80 ff], glob: ('*.rs' | into glob), range: 9..7..<1,
    floats: 0.5..1.0..2.0, path: $.'a "b"'?.2, '2': [0..1], CellPath: {val: '$.a', data_source: 1}
  }
}

def "case values" [] {
  sampler values | is (all-values)
  all-values | sampler echo | is (all-values)
  [(all-values)] | each {|it| $it } | sampler echo | is [(all-values)]
  sampler show 5..1 (1..) 2.35..0.0 [0..2..<5] --cell a.0? | first 2 | is [[5 4 3 2 1] [1 2 3 4 5]]
  sampler show [0..2..<5] --cell a.0? | is [[[0 2 4]] ['a false' '#0 true']]
  let range = 3..1
  {|| $range } | sampler echo | do $in | is 3..1
}

def "case paths" [] {
  let absolute = (not (since 106)) or (not (built 106))
  let wanted = if $absolute { [($env.PWD | path join a) b ($env.PWD | path join c)] } else { [a b c] }
  sampler paths word a 'b' --folder c | is [word ...$wanted]
  [x y] | each {|it| $it } | sampler paths word a | first | is word
}

def "case streams" [] {
  sampler ranges | first 500 | last | is 0..499
  1..5000 | each {|n| 0..$n } | sampler count | is 5000
  1.. | each {|n| $n } | sampler echo | first 2 | is [1 2]
  sampler bytes | sampler echo | sampler count | is 1500
  sampler bytes | collect | bytes at 0..<3 | is 0x[00 c8 ff]
}

def "case metadata" [] {
  sampler bytes | metadata | get content_type | is a/b
  'x' | save --force file.txt
  open --raw file.txt | sampler echo | metadata | get source | is ($env.PWD | path join file.txt)
  # An older plugin drops the other keys, which it does not know.
  def marks [] { [$in.source? $in.path_columns?] }
  ls | sampler echo | metadata | marks | is (ls | metadata | marks)
}

def "case errors" [] {
  fails { sampler fail } outer here sampler::fault cause
  fails { sampler apply { error make {msg: inside} } } inside
  fails { [1] | each {|_| error make {msg: upstream} } | sampler echo | first-error } upstream
}

def "case engine calls" [] {
  sampler ask folder | is $env.PWD
  sampler ask help | str contains 'A sample' | is true
  sampler ask source | decode | is 'sampler ask'
  sampler ask set
  [$env.SAMPLE (sampler ask variable) (sampler ask variables)] | is [(all-values) (all-values) (all-values)]
  sampler apply {|it| $it } (all-values) | is (all-values)
  1.. | each {|n| 0..$n } | sampler apply { each {|it| $it } } | first 2 | is [0..1 0..2]
  {a: [x]} | sampler run get $.a.0 | is x
  sampler apply { sampler values } | is (all-values)
}

def "case configuration" [] {
  $env.config = {
    plugins: {sampler: {range: 1..3}}, float_precision: 7, show_banner: false, use_ansi_coloring: false
    table: {mode: (if (since 106) { 'double' } else { 'heavy' })}
    hooks: {pre_prompt: [{|| 1 }], env_change: {PWD: [{|| 2 }]}}
    menus: [{name: own, marker: '>', only_buffer_difference: false, type: {layout: list}, style: {}, source: {|| [] }}]
    keybindings: [{modifier: alt, keycode: char_u, mode: emacs, event: {send: enter}}]
  }
  [(sampler ask settings) (sampler ask config) (sampler ask precision)] | is [{range: 1..3} {range: 1..3} 7]
}

def "case compiled code" [] {
  if not (built 110) { return }
  let isOwn = ((version).version | split row '.').1 == ($env.BUILT_FOR | split row '.').1
  if $isOwn { sampler ask code {|| 1 } | is true } else { fails { sampler ask code {|| 1 } } GetBlockIR $env.BUILT_FOR }
}

def "case custom values" [] {
  let box = (sampler box 5)
  [$box.2 $box.name $box.missing? $box.all] | is [7 name null (all-values)]
  [(sampler box 2) (sampler box 1)] | sort | each {|it| $it.0 } | is [1 2]
  $box | sampler echo | to json | is '5'
  let outcomes = [((untyped $box) + 1..2) ((untyped $box) - 1) ((untyped $box) // 1) ((untyped $box) ++ (untyped 1)) ((untyped $box) < 1) ((untyped $box) starts-with a)]
  # Older engines send `//` as `/`.
  $outcomes | each { first } | is ['+' '-' (if (since 103) { '//' } else { '/' }) '++' '<' starts-with]
  $outcomes.0.1 | is 1..2
  assert (seq 1 100 | any {|_| sleep 20ms; (sampler drops) > 0 })
}

def "case saving a custom value" [] {
  if not (since 108) { return }
  if (built 108) {
    sampler box 5 | save --force box
    open --raw box | into string | is '5'
  } else { fails { sampler box 5 | save --force box } Save $env.BUILT_FOR }
}

def "case a crash" [] {
  let before = (sampler pid)
  fails { sampler crash } ''
  assert (seq 1 100 | any {|_| sleep 20ms; (try { sampler pid } catch { $before }) != $before })
}
