# Common mistakes of plugin authors, each of which must produce an error that explains it.
use ../testing/support/checks.nu *

def "test an error that points at an unknown parameter lists the real ones" [] {
  fails { demo point maxtime --max-time 1 } 'Too long' 'maxtime, but its parameters are: name, maxTime'
}

def "test using the engine of an earlier call is reported as a bug, not as an interrupt" [] {
  demo reuse | is (pwd)
  fails { demo reuse } 'of `demo reuse` was used after its call had ended' nu_evergreen::bug
}

def "test a string and a byte stream each reach their own handler" [] {
  [('a' | demo form) (0x[01] | demo form)] | is [whole 'whole binary']
  [('a' | as-file | demo form) (demo yes 1 | demo form)] | is [streamed streamed]
}

def "test an error of a closure says that it captured a custom value" [] {
  let counter = (demo counter)
  fails { [1] | demo apply {|| $counter | demo bump } } 'Expected counter' type_mismatch 'has captured'
  fails { [{}] | demo insert n {|| $counter | demo bump } } 'has captured'
  let other = (try { [1] | demo apply {|| error make {msg: plain} } } catch {|error| $error.debug })
  $other | str contains captured | is false
}

def "test a system error is not reported as a bug" [] {
  fails { demo read absent.txt } '`demo read` failed' ENOENT absent.txt nu_evergreen::error
}

def "test value classes convert to readable strings" [] {
  let durations = [0ns 1500ms -90sec 1001ns 400day 25hr]
  demo text ...$durations | is ($durations | each {|it| $it | into string })
  demo text 1500b 2.0 1..3..9 $.a.0 ('*.txt' | into glob) | is ['1500 B' '2.0' '1..3..9' '$."a".0' '*.txt']
}

def "test an invalid cell in a result is named with its class and place" [] {
  fails { demo foreign class } 'the cell 1.price of the result is an instance of Decimal' nu_evergreen::bug
  fails { demo foreign url } 1.price 'an instance of URL'
  fails { demo foreign buffer } 1.price 'an instance of ArrayBuffer'
  fails { demo foreign function } 1.price 'is a function'
  fails { demo foreign int } 1.price 'int where string is declared'
}

def "test an async map is told that map is synchronous" [] {
  fails { 'a' | demo awaiting } '`map` is synchronous' nu_evergreen::bug
  fails { [{a: b}] | demo awaiting a } '`map` is synchronous'
}

def "test an async check is awaited" [] {
  fails { 'a' | demo promising check } 'No configuration'
  $env.config.plugins = {demo: {}}
  [a] | each {|it| $it } | demo promising check | is [a]
}

def "test an async callback that cannot be awaited is refused" [] {
  fails { 'a' | demo promising replace } '`replace` returned a promise' nu_evergreen::bug
  fails { 'a' | as-file | demo promising text } '`text` returned a promise'
  fails { 0x[01] | demo promising bytes } '`bytes` returned a promise'
}
