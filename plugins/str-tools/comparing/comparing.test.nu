use std assert
use ../../../shared/testing/support/checks.nu *

def "test common-prefix" [] {
  [] | str common-prefix | is ''
  [null ab null ac] | str common-prefix | is a
  [one] | str common-prefix | is one
  1..20 | each {|n| $'item ($n)' } | str common-prefix | is 'item '
  "cafe\u{301}" | str common-prefix cafes | is caf
  ['👩‍🚀' '👩'] | str common-prefix | is ''
  [sunday moon null] | str common-prefix sunset | is [sun '' null]
  [[a]; [sunday]] | str common-prefix sunset a | is [[a]; [sun]]
  fails { 'a' | str common-prefix } Missing
  fails { untyped [a 1] | str common-prefix } 'found int' 'into string'
}

def "test the parser allows the output of each form" [] {
  ('<' + ([ab ac] | str common-prefix)) | is '<a'
  ([ab ac] | str common-prefix ab | first) | is ab
  (1 + ('a' | str similarity b)) | is 2
  'a' | str similarity b --all | where algorithm == hamming | is [[algorithm distance]; [hamming 1]]
}

def "test similarity" [] {
  'ca' | str similarity abc --all | get distance | math round -p 3 | into float
  | is [0.816 2.0 3.0 0.667 0.0 0.0 3.0 1.0 1.0 0.8]
  '' | str similarity '' -A -n | get distance | is [1 0 0 1 1 1 0 1 1 1]
  'dixon' | str similarity dicksonx -a JARW | math round -p 3 | is 0.813
  'abcxyz' | str similarity bcaxyz -a jaro | math round -p 3 | is 0.944
  'abcdef' | str similarity abwxyz -a jarw | math round -p 3 | is 0.556
  "e\u{301}🇸🇪" | str similarity 'e🇸🇰' -n | is 1
  [[w]; [abcd] [null]] | str similarity abxy -n w | is [[w]; [0.5] [null]]
  for row in (str similarity --list) {
    'night' | str similarity nacht -a $row.short | is ('night' | str similarity nacht -a $row.algorithm)
  }
  'ignored' | str similarity --list | length | is 10
  fails { 'a' | str similarity } Missing
  fails { str similarity a } 'found nothing'
  fails { 'a' | str similarity b -a tv } tversky 'not supported' jaro_winkler
  fails { 'a' | str similarity b -a constructor } Unknown invalid_choice
}

def "test the quadratic measures have a limit" [] {
  let long = ('' | fill -w 40000 -c a)
  for name in [lev dlev lcsubseq lcsubstr] { fails { $long | str similarity $long -a $name } '1,000,000,000' limit }
  fails { $long | str similarity $long --all } '40000 by 40000'
  $long | str similarity $long -a jaro | is 1
  $long | str similarity ('' | fill -w 25000 -c a) | is 15000
}
