# Streams in engine calls, and the richer parts of signatures and errors.
use std assert
use ../testing/support/checks.nu *

def "test an endless stream goes into a closure" [] {
  demo feed { first 3 } | is [0 1 2]
  demo feed { skip 5000 | first } | is 5000
  demo feed { 'ignored' } | is ignored
  demo feed --bytes { lines | first 2 } | is ['0' '1']
  fails { demo feed --fail-at 5 { length } } 'ran out'
  # A debug build of Nushell fails an assertion of its own in `lines`.
  if (version).build_rust_channel != debug { fails { demo feed --bytes --fail-at 5 { lines | length } } 'ran out' }
  fails { demo feed --bytes --fail-at 5 { collect } } 'ran out'
  fails { demo feed { first; error make {msg: refused} } } refused
}

def "test an endless stream comes out of a closure" [] {
  1.. | each {|n| $n } | demo through { each {|n| $n * 2 } } | first 3 | is [2 4 6]
  1.. | each {|n| $n } | demo through enumerate | skip 3000 | first | is {index: 3000, item: 3001}
  [] | demo through { 1.. } | first 2 | is [1 2]
  [] | demo through { demo yes 100000000 } | first | describe | is binary
  [1 2] | demo through { math sum } | is [3]
  [1 2] | demo through { null } | is []
  fails { [1 2] | demo through { each {|n| if $n == 2 { error make {msg: midway} } else { $n } } } | first-error } midway
}

def "test many evaluations keep their order" [] {
  let rows = (1..5000 | each {|n| {n: $n} })
  $rows | demo insert twice {|row| $row.n + $in.n } | is ($rows | insert twice {|row| $row.n * 2 })
  $rows | first 300 | demo insert up {|row| 1..$row.n | each {|n| $n } } | last | get up | length | is 300
  1.. | each {|n| {n: $n} } | demo insert m {|row| $row.n | demo double } | first 2 | get m | is [2 4]
  [] | demo insert never {|| 1 } | is []
  fails { $rows | demo insert x {|row| if $row.n == 4000 { error make {msg: late} } } | first-error } late
}

def "test a slow closure is not run ahead of an error" [] {
  let log = ($env.SCRATCH | path join ran.txt)
  fails {
    1..50 | each {|n| {n: $n} } | demo insert x {|row|
      sleep 40ms
      $"($row.n) " | save --append $log
      if $row.n == 3 { error make {msg: third} }
    } | first-error
  } third
  open $log | is '1 2 3 '
}

def "test closure arguments and oneof parameters follow their declared types" [] {
  demo scale {|float, word| [$float $word] } | is [2.0 x]
  demo either 1 | is {kind: number, it: 1, limit: 3, file: null}
  demo either 1.5 | get it | is 1.5
  demo either (untyped [a]) | get it | is [a]
  demo either (untyped {a: 1}) --limit many --file 2 | reject kind | is {it: {a: 1}, limit: many, file: 2}
  cd $env.SCRATCH
  demo either 1 --file notes | get file | is (pwd | path join notes)
  fails { demo either (untyped true) } 'Expected oneof<float' 'found bool'
}

def "test an error has labels, a URL and inner errors" [] {
  fails { demo clash 1 2 } 'this one' 'that one' book/plugins.html 'Too large' 'from a library'
}

def "test the configuration is a plain record" [] {
  $env.config.history.max_size = 1234
  $env.config.plugins = {demo: {wait: 2sec}}
  let config = (demo settings)
  $config.plugins.demo | is {wait: 2sec}
  $config | to nuon | str contains 1234 | is true
}

def "test a text stream may be split inside a surrogate pair" [] {
  'a😀😀' | demo pieces | collect | is 'a😀😀'
  'a😀😀' | demo pieces --through {|| collect } | is 'a😀😀'
  'a😀' | demo pieces --length 2 | collect | is "a\u{fffd}"
}
