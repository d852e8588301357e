use std assert
use ../../../shared/testing/support/checks.nu *

def "test shl-split" [] {
  ['' ' # all' "a#b '' \"\"c"] | str shl-split | is [[] [] ['a#b' '' c]]
  "a \\\n b\\\nc # d\ne\r" | str shl-split | is [a bc "e\r"]
  '"\$a \n \\" $(b c)|d e\' | str shl-split | is ['$a \n \' '$(b' 'c)|d' 'e\']
  fails { "é 'a" | str shl-split } 'closing quote' 'byte offset 3'
  fails { '"a\' | str shl-split } 'closing quote'
}

def "test shl-quote" [] {
  ['' a-b/c.d é "it's" '{a,b}' 'a=b' '~' '!x'] | str shl-quote
  | is ["''" a-b/c.d é "'it'\\''s'" "'{a,b}'" "'a=b'" "'~'" "'!x'"]
  fails { "ab\u{0}" | str shl-quote } NUL 'byte offset 2'
}

def "test unescape" [] {
  '\a\b\e\f\n\r\t\v\"\/\\n' | str unescape | is "\u{7}\u{8}\e\u{c}\n\r\t\u{b}\"/\\n"
  '\0 \101\1011\400 \xe9 \u00e9a \u{1F980} \ud83e\udd80' | str unescape | is "\u{0} AA1 0 é éa 🦀 🦀"
  '&amp;' | str unescape | is '&amp;'
  for case in [['é\q' 'offset 2'] ['a\' ends] ['\x4' two] ['\u{}' four] ['\u{110000}' 10FFFF] ['\ud83e.' surrogate]] {
    fails { $case.0 | str unescape } 'Invalid escape' $case.1
  }
}

def "test entities" [] {
  '&amp;lt; &NotEqualTilde; &#x1F980; &#150; &copy 2030 \n' | str unescape --html | is "&lt; ≂\u{338} 🦀 – © 2030 \\n"
  'AT&T &nosuch; &#; ?a=1&copy=2&notify' | str unescape --html | is 'AT&T &nosuch; &#; ?a=1&copy=2&notify'
  1..30000 | each {|_| '&euro;x' } | str join | str unescape --html | is (1..30000 | each {|_| '€x' } | str join)
}
