# The author API, through the demo plugin.
use std assert
use ../testing/support/checks.nu *

def "test every kind of value survives decoding and encoding" [] {
  let values = [
    null true 0 -1 9223372036854775807 -9223372036854775808 2.0 0.1 1e300 inf '' "\u{feff}é👍" 0x[] 0x[00 7f 80 ff]
    1kb -5ns 2024-01-02T03:04:05.123456789+05:30 1600-01-01T00:00:00Z
    1..5 5..1 0..2..<10 (1..) 1.5..3.5 0.0..0.25..1.0 $.a.0?.'b "c"' ('*.rs' | into glob)
    [] {} [[1] [2.0]] {b: 1, '2': 2, '1': 3, __proto__: {x: 1}}
  ]
  for value in $values { {v: $value} | demo echo | is {v: $value} }
  -0.0 | demo echo | $"($in)" | is $"(-0.0)"
  let offset = 5
  {|n| $n + $offset } | demo echo | do $in 1 | is 6
}

def "test positionals get their defaults and are type-checked" [] {
  demo positionals a 5 1 true false | is {first: a, second: 5, third: 1, more: [true false]}
  demo positionals a (untyped null) 1.5 | is {first: a, second: 2, third: 1.5, more: []}
  fails { demo positionals (untyped 1) } 'Expected string, found int'
  fails { demo positionals a 9007199254740993 } limit
}

def "test flags of every type reach the handler" [] {
  demo flags -n x | is {name: x, loud: false, ints: [1 2], span: 1..3, wait: 2sec, size: 1kib}
  demo flags -n x -l | get loud | is true
  demo flags -n x --loud=false | get loud | is false
  let given = (demo flags -n x --ints [3] --user (untyped {name: a, tags: [t], age: 9}) --rows [[n]; [1]] --span 2..<9 --wait 1min
    --size 2mb --when 2030-01-01T00:00:00.000000001-08:00 --data 0x[01] --big 9223372036854775807 --cell a.1)
  $given | reject name loud | is {
    ints: [3], user: {name: a, tags: [t], age: 9}, rows: [[n]; [1]], span: 2..<9, wait: 1min, size: 2mb,
    when: 2030-01-01T00:00:00.000000001-08:00, data: 0x[01], big: 9223372036854775807, cell: $.a.1
  }
  demo flags -n x --files *.rs | get files | describe | is glob
}

def "test arguments are checked at run time" [] {
  fails { demo flags -n x --ints (untyped [1 a]) } 'Expected int, found string'
  fails { demo flags -n x --user (untyped {name: a}) } tags
  fails { demo flags -n x --rows (untyped [{n: 1} {n: b}]) } 'Expected int'
  fails { demo flags -n x --wait (untyped 5) } 'Expected duration'
  fails { demo run 'demo flags' } 'Missing --name'
}

def "test paths are resolved against the caller" [] {
  cd $env.SCRATCH
  demo flags -n x --file a/b.txt | get file | is ($env.PWD | path join a b.txt)
  demo flags -n x --folders [a .] | get folders | is [($env.PWD | path join a) $env.PWD]
  demo ask folder | is $env.PWD
}

def "test a quoted URL or dash in a path argument stays as typed" [] {
  demo flags -n x --file 'https://localhost/a/../b' | get file | is 'https://localhost/a/../b'
  demo flags -n x --file '-' | get file | is '-'
}

def "test a path argument keeps its trailing slash on every release" [] {
  cd $env.SCRATCH
  let expected = ($env.PWD + (char path_sep) + a + (char path_sep))
  demo flags -n x --file a/ | get file | is $expected
  demo flags -n x --file 'a/' | get file | is $expected
  demo flags -n x --file ./ | get file | is $env.PWD
}

def "test a quoted path never stays relative" [] {
  cd $env.SCRATCH
  demo flags -n x --file '~/x' | get file | is ($env.PWD | path join '~' x)
  demo flags -n x --file 'a/../b' | get file | is ($env.PWD | path join b)
  demo flags -n x --file '' | get file | is $env.PWD
}

def "test defaults are read as Nushell reads them" [] {
  let given = (demo items)
  $given.items | is ([3..1 0.1..0.5 2.5..0.5 0..<0] | each {|range| $range | each {|item| $item } | collect })
  $given.file | is ('~' | path expand --no-symlink | path join notes)
}

def "test the first of a repeated flag wins" [] {
  demo flags -n x --name y | get name | is x
  demo flags -n x --loud=false -l | get loud | is false
}

def "test dates without a time, empty ranges and dates out of range" [] {
  demo give result '["day", "2031-04-05"]' | get value | is 2031-04-05T00:00:00Z
  demo give result '["range", 0, 1, -1]' | get value | each {|item| $item } | is []
  demo give result '["range", 2.5, 1, 0.5]' | get value | each {|item| $item } | is []
  fails { demo give result '["zoned", ["bigint", "8210266880000000000000"], "-12:00"]' } '+262142' 'range of dates'
}

def "test a repeated column is not lost" [] {
  let rows = ("name,note,note\na,b,c" | from csv)
  fails { $rows | demo rows | first-error } note rename nu_evergreen::repeated_column
  fails { {inner: $rows} | demo echo } rename
  fails { [1] | demo apply {|_| $rows } } rename
  $rows | rename a b c | demo rows | is [[a b c]; [a b c]]
}

def "test a file is not overwritten while it is read" [] {
  let file = ($env.SCRATCH | path join source.txt)
  1..50000 | to text | save $file
  let before = (open --raw $file | hash md5)
  try { open --raw $file | demo relabel | save --force $file }
  open --raw $file | hash md5 | is $before
  open --raw $file | demo count | metadata | get source | is $file
  open --raw $file | demo count | metadata | get content_type? | is null
}

def "test results follow the declared type" [] {
  demo make | is {int: 2, float: 2.0, size: 1kb, time: 1sec, when: 2030-01-01T09:00:00.000000001+09:00, evens: 0..2..<10}
}

def "test the type of the input selects the handler" [] {
  2 | demo double | is 4
  'a' | demo double | is aa
  0x[61] | as-file | demo double | is aa
  [a] | demo double | is [aa]
  [a] | each {|it| $it } | demo double | is [aa]
  1.. | demo double | first 2 | is [2 4]
  1.. | each {|n| $n } | demo double | first 2 | is [2 4]
  fails { [1 a] | each {|it| $it } | demo double | first-error } 'Expected int'
}

def "test byte streams can be read and written" [] {
  demo yes 3 | collect | is "y\ny\ny\n"
  demo yes | lines | first 2 | is [y y]
  demo yes 5000 | demo count | is 10000
  0x[0102] | demo count | is 2
  demo yes 1 | demo relabel | collect | is 0x[790a]
  demo yes 1 | demo relabel | metadata | get content_type | is text/plain+demo
  fails { demo yes 2 --fail | collect } 'No more'
  fails { [1 2] | each {|n| if $n == 2 { error make {msg: upstream} } else { $n } } | demo count } upstream
}

def "test environment variables can be read and set" [] {
  $env.DEMO_ONE = [1 2]
  demo env DEMO_ONE --set {a: 1} | is [1 2]
  $env.DEMO_ONE | is {a: 1}
  demo env DEMO_UNSET | is null
  demo ask environment | get DEMO_ONE | is {a: 1}
}

def "test the engine returns configuration, help and source" [] {
  demo ask config | is null
  $env.config = {plugins: {demo: {colour: red}}}
  demo ask config | is {colour: red}
  assert (demo ask help | str contains 'Ask the engine about the caller')
  demo ask source | is 'demo ask'
}

def "test closures can be evaluated, also in nested calls" [] {
  [1 2] | demo apply { $in * 3 } | is [3 6]
  [[1 2]] | demo apply {|pair| $pair | demo apply {|n| $n | demo double } } | is [[2 4]]
  fails { [1] | demo apply { error make {msg: inside} } } inside
}

def "test other commands can be run, except keywords" [] {
  [b a] | demo run sort --flags {reverse: true} | is [b a]
  'a-b' | demo run 'split row' '-' | is [a b]
  demo run seq 1 3 | is [1 2 3]
  fails { demo run no-such } no-such
  for name in [if try export-env 'overlay hide' unlet] { fails { demo run $name true } keyword }
  if (since 111) { fails { demo run collect } keyword } else { [1] | demo run collect | is [1] }
  def own [] { 1 }
  fails { demo run own } unknown_command
}

def "test a bug fails only its call" [] {
  let before = (demo stay true)
  fails { demo bug throw } 'Bug in' oops nu_evergreen::bug
  fails { demo bug type } 'int where list is declared'
  fails { demo bug cycle } limit
  fails { demo bug huge } limit
  fails { demo bug timer } nu_evergreen::bug
  fails { demo bug surrogate } half
  demo stay false | is $before
}

def "test keepAlive prevents the idle stop" [] {
  $env.config = {plugin_gc: {default: {enabled: true, stop_after: 0sec}}}
  let kept = (demo stay true)
  sleep 300ms
  demo stay false | is $kept
  # The engine stops the plugin asynchronously, so poll for a new process id.
  assert (seq 1 200 | any {|_| sleep 50ms; (demo stay false) != $kept })
}

def "test a typed array is a list of ints or of floats" [] {
  for arrays in (demo typed-arrays) { $arrays | is [[1] [2.0 0.5] [4611686018427387904] 0x[03]] }
}
