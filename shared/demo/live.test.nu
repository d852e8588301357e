# Streams that wait between items, or contain errors.
use std assert
use ../testing/support/checks.nu *

def "test a generator that uses its signal runs its finally" [] {
  demo quiet 500 | first 500 | length | is 500
  demo ended | is [quiet]
}

def "test a generator that ignores its signal runs its finally if it is closed just after an item" [] {
  # The generator is kept at its yield only briefly, and a busy machine may miss that, so this retries.
  let closes = {|| demo quiet 3 --ignore-signal | first 3 | collect; sleep 20ms; demo ended --now | is-not-empty }
  assert (seq 1 50 | any $closes)
}

def "test a generator can fail its call, and set variables and the content type, until its first item" [] {
  fails { demo prepare --fail {|| } | length } 'Not prepared'
  demo prepare {|| } | metadata | get content_type | is application/x-demo
  $env.DEMO_PREPARED | is true
  fails { demo prepare --late {|| } | first-error } DEMO_PREPARED 'too late' too_late
}

def "test a yielded error is one row, and a thrown one is the last" [] {
  [1 2 3 4] | demo even | each {|n| try { $n + 0 } catch { 'bad' } } | is [bad 2 bad 4]
  [2 1 4] | demo even --max-odd 0 | each {|n| try { $n + 0 } catch { 'bad' } } | is [2 bad]
  fails { [2 1 4] | demo even | first-error } '1 is odd'
  let counted = (try { [2 1 4] | demo even --max-odd 0 | length } catch { 'raised' })
  $counted | is (if (since 101) and not (since 116) { 2 } else { 'raised' })
}

def "test a closure can be kept for a later call" [] {
  do { let step = 5; demo keep {|n| $n + $step } }
  1..2000 | each {|n| $n } | demo double | length | is 2000
  2 | demo keep | is 7
}
