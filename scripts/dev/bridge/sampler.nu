# The expected behaviour of the sampler, both directly on its own release and through the bridge on any other.
use std assert
use ../../../shared/testing/support/checks.nu
use ../../../shared/testing/support/checks.nu [as-file fails first-error since untyped]

# The oldest engines cannot write a cell path as NUON, which `checks is` uses to compare values.
def is [expected] {
  let actual = $in
  if (since 98) { $actual | checks is $expected } else { assert ($actual == $expected) ([$actual $expected] | debug | str join " is not ") }
}

def built [minor: int] { ($env.BUILT_FOR | split row '.').1 | into int | $in >= $minor }

def all-values [] {
  {
    nothing: null, bool: true, int: -9223372036854775808, float: 2.0, string: "\u{feff}é👍", filesize: 1kb, duration: -5ns,
    date: (2024-01-02T03:04:05.123456789+05:30), binary: 0x[00 80 ff], glob: ('*.rs' | into glob), range: 9..7..<1,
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

# What the plugin receives for an unquoted path. An old engine makes it absolute for every plugin.
def bare [path: string] { if (since 106) and (built 106) { $path } else { $env.PWD | path join $path } }

def through [path: path] { sampler paths word $path --folder=$path --list [$path] }

def "case paths" [] {
  sampler paths word a 'b' c/ --folder d | is [word (bare a) b (bare c/) (bare d)]
  sampler paths word 1 ...[a "b"] -f `c d` --list [e 'f'] | is [word 1 (bare a) b (bare 'c d') [(bare e) f]]
  sampler paths word --folder=a | is [word (bare a)]
  [(sampler paths word --folder="a") (sampler paths word --folder 'a') (sampler paths word -f 'a')] | uniq | is [[word a]]
  sampler paths word host:a | is [word (bare host:a)]
  through a.txt | is [word (bare a.txt) (bare a.txt) [(bare a.txt)]]
  through log-12:30 | get 1 | is (bare log-12:30)
  through ../a | get 1 | path expand | is ('../a' | path expand)
  [x y] | each {|it| $it } | sampler paths word a | first | is word
}

def "case what is no path" [] {
  let others = [s3://b/k mailto:a 'git@host:a/b' ':memory:' '-' '~/a' '']
  sampler paths word 1 ...$others | is [word 1 ...$others]
  $others | each {|it| sampler paths word --folder=$it | last } | is $others
  sampler paths word --folder="s3://b/k" | is [word s3://b/k]
  sampler paths word --folder - | is [word '-']
  if (since 106) or (built 106) { sampler paths word - | is [word '-'] }
}

def "case globs, defaults and unknown arguments" [] {
  let text = 'c*'
  sampler words a* 'b*' $text ~/d | is ['glob a* false' 'glob b* true' 'c*' 'glob ~/d false']
  sampler words | is []
  sampler words -t a --text b | is [a b]
  sampler unknown a* --b=1 -c 'd' 2 | is ['a*' '--b=1' '-c' d 2]
}

def "case null flags" [] {
  sampler words --any (untyped null) | is [null]
  # The engine drops a null flag before the bridge can see it.
  let isDropped = (since 116) or (built 116)
  sampler words --text (untyped null) --any 1 | is (if $isDropped { [1] } else { [null 1] })
}

def "case declared types" [] {
  'a' | sampler sloppy | is {got: a}
  if not (built 114) { let result = ('a' | sampler sloppy); $result | is {got: a} }
  if not (built 102) { untyped 0x[00] | sampler sloppy | is {got: 0x[00]} }
  if (built 102) and (since 102) { fails { untyped 0x[00] | sampler sloppy } binary }
}

def "case the output of programs" [] {
  def program [] { ^$nu.current-exe -n -c 'print a' }
  program | sampler collect | is (if (built 94) { "a\n" } else { 'a' })
  program | sampler echo | lines | is [a]
  "a\n" | as-file | sampler collect | is "a\n"
  0x[ff 00 ff 00 0a] | as-file | sampler collect | is 0x[ff 00 ff 00 0a]
  sampler apply { ^$nu.current-exe -n -c 'print a' } | lines | is [a]
  sampler bytes | sampler apply { sampler count } | is 1500
}

def "case streams" [] {
  sampler ranges | first 500 | last | is 0..499
  1..5000 | each {|n| 0..$n } | sampler count | is 5000
  1.. | each {|n| $n } | sampler echo | first 2 | is [1 2]
  sampler bytes | sampler echo | sampler count | is 1500
  sampler bytes | collect {|it| $it } | first 3 | is 0x[00 c8 ff]
}

def "case metadata" [] {
  if not (built 97) { return }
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
  if (built 96) { {a: [x]} | sampler run get $.a.0 | is x }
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
  # Older engines send `//` as `/`, and the oldest plugins call it `fdiv`.
  $outcomes | each { first | str replace fdiv // } | is ['+' '-' (if (since 103) { '//' } else { '/' }) '++' '<' starts-with]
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
  fails { sampler crash } plugin
  assert (seq 1 100 | any {|_| sleep 20ms; (try { sampler pid } catch { $before }) != $before })
}
