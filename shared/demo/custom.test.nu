# Custom values.
use std assert
use ../testing/support/checks.nu *

def base-value [] { to json | from json }

def "test a custom value has a base value and its own type" [] {
  150 | demo money | describe | is money
  9223372036854775807 | demo money | demo echo | base-value | is {cents: 9223372036854775807, currency: EUR}
  [[price]; [1] [2]] | demo money price | demo total (4 | demo money) | base-value | is {sum: {cents: 7, currency: EUR}}
  fails { [] | demo total (untyped 4) } 'Expected money, found int'
  fails { [] | demo total (demo counter) } 'Expected money, found counter'
  fails { untyped (1 | demo money) | demo bump } 'Expected counter, found money'
  demo drops
}

def "test cell paths read the cells of a custom value" [] {
  let price = (150 | demo money)
  $price.cents | is 150
  $price.nope? | is null
  fails { $price.cent } cent
  if (since 108) { $price | get ([{value: CENTS, insensitive: true}] | into cell-path) | is 150 }
  let counter = (demo counter | demo bump)
  $counter.0.count | is 1
  fails { $counter.1 } row
}

def "test custom values support comparison and operators" [] {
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

def "test a custom value is saved only if its type supports that" [] {
  if not (since 108) { return }
  cd $env.SCRATCH
  5 | demo money | save price.it
  open --raw price.it | is '5 EUR'
  fails { demo counter | save counter.it } 'cannot be saved'
}

def "test custom values can be passed to closures and commands" [] {
  let price = (7 | demo money)
  [$price] | demo apply {|it| $it + $in } | first | get cents | is 14
  # Where the engine cannot use a custom value, it gets the base value.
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

def "test a handle that Nushell never read is dropped too" [] {
  30 | demo counter | first 2 | each {|it| $it.count } | is [0 0]
  demo drops | length | is 30
  'early' | demo counter | first 1 | each {|it| $it.count } | is [0]
  demo drops | sort | is [early late]
  fails { true | demo counter failed } Bug
  demo drops | is [failed]
}

def "test a value with data survives plugin stop, and a handle becomes an error" [] {
  let price = (7 | demo money)
  let counter = (demo counter)
  plugin stop demo
  let other = (demo counter)
  ($price + $price).cents | is 14
  fails { $counter | demo bump } 'has been stopped' stale_value
}
