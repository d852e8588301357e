# Custom values.
use std assert
use ../testing/support/checks.nu *

def shown [] { to json | from json }

def "test a value shows, and is its own type" [] {
  150 | demo money | describe | is money
  9223372036854775807 | demo money | demo echo | shown | is {cents: 9223372036854775807, currency: EUR}
  [[price]; [1] [2]] | demo money price | demo total (4 | demo money) | shown | is {sum: {cents: 7, currency: EUR}}
  fails { [] | demo total (untyped 4) } 'Expected money, found int'
  fails { [] | demo total (demo counter) } 'Expected money, found counter'
  fails { untyped (1 | demo money) | demo bump } 'Expected counter, found money'
  demo drops
}

def "test cell paths" [] {
  let price = (150 | demo money)
  $price.cents | is 150
  $price.nope? | is null
  fails { $price.cent } cent
  if (since 108) { $price | get ([{value: CENTS, insensitive: true}] | into cell-path) | is 150 }
  let counter = (demo counter | demo bump)
  $counter.0.count | is 1
  fails { $counter.1 } row
}

def "test order and operators" [] {
  let one = (1 | demo money)
  let two = (2 | demo money)
  [($one < $two) ($one >= $two) ($one == $one) ($one != $two) ($one == 1)] | is [true false true true false]
  [$two $one $two] | sort | each {|it| $it.cents } | is [1 2 2]
  $one in [$two $one] | is true
  [($one + $two).cents ($one - 0).cents ($one // 1) ($one ++ 1)] | is [3 -1 floor joined]
  [($one =~ EUR) ($one !~ EUR)] | is [true false]
  fails { $one + 1 } '`+` does not work between money and int'
  fails { $one * $one } '`*`'
  fails { $one + (1 | demo money -c USD) } 'currencies differ'
  let counter = (demo counter)
  [($counter == $counter) ($counter == (demo counter))] | is [true false]
  fails { $counter < $counter } '`<`'
}

def "test saving" [] {
  if not (since 108) { return }
  cd $env.SCRATCH
  5 | demo money | save price.it
  open --raw price.it | is '5 EUR'
  fails { demo counter | save counter.it } 'cannot be saved'
}

def "test values go to closures and commands" [] {
  let price = (7 | demo money)
  [$price] | demo apply {|it| $it + $in } | first | get cents | is 14
  # Where the engine could not use one, it is as it shows.
  [1] | demo apply {|| $price } | is [{cents: 7, currency: EUR}]
  [] | demo run append $price | is [{cents: 7, currency: EUR}]
  demo env PRICE --set $price
  $env.PRICE | is {cents: 7, currency: EUR}
}

def "test a handle is dropped once, with its last copy" [] {
  demo drops
  do {
    let kept = (demo counter kept)
    $kept | demo bump | demo bump | ignore
    {a: 1, b: [$kept $kept]} | demo money a | ignore
    [$kept] | demo apply {|it| $it } | ignore
    {|| $kept } | demo echo | ignore
    demo counter brief | ignore
    demo drops | is [brief]
    $kept.count | is 2
  }
  demo drops | is [kept]
}

def "test a handle that Nushell never took is dropped too" [] {
  30 | demo counter | first 2 | each {|it| $it.count } | is [0 0]
  demo drops | length | is 30
  'early' | demo counter | first 1 | each {|it| $it.count } | is [0]
  demo drops | sort | is [early late]
  fails { true | demo counter failed } Bug
  demo drops | is [failed]
}

def "test data survives a stop, and a handle says that it did not" [] {
  let price = (7 | demo money)
  let counter = (demo counter)
  plugin stop demo
  let other = (demo counter)
  ($price + $price).cents | is 14
  fails { $counter | demo bump } 'has been stopped' stale_value
}
