use std assert
use ../../../shared/testing/support/checks.nu *

def "test shl-split" [] {
  ['' ' # all' "a#b '' \"\"c"] | str shl-split | is [[] [] ['a#b' '' c]]
  "a \\\n b\\\nc # d\ne\r" | str shl-split | is [a bc "e\r"]
  '"\$a \n \\" $(b c)|d e\' | str shl-split | is ['$a \n \' '$(b' 'c)|d' 'e\']
  fails { "é 'a" | str shl-split } 'closing quote' 'byte offset 3'
  fails { '"a\' | str shl-split } 'closing quote'
  let long = (seq 1 2000 | str join ' ')
  $long | str shl-split | last | is '2000'
  fails { $"($long) '" | str shl-split | first } 'closing quote'
}

def "test shl-split of dollar quotes" [] {
  r#'$'it\'s\t\u00e9\303\251\cA\q' a$'\xc3'$'\xa9' $"b c" "$'d'" \$'\n' $$'\n' $'e\0f'g $'# | str shl-split
  | is ["it's\téé\u{1}\\q" aé 'b c' "$'d'" '$\n' '$$\n' eg '$']
  fails { r#'a $'b\xe9'  '# | str shl-split } UTF-8 'byte offset 5'
  fails { r#'$'\ud83e' '# | str shl-split } 'not a valid Unicode character'
  fails { r#'$'a\' '# | str shl-split } 'closing quote' 'byte offset 1'
}

def "test shl-split of CRLF" [] {
  "curl \\\r\n  -H 'a'\r\n\"b\\\r\nc\" d\\\r\ne # f\r\n'g\r\n'\r\n" | str shl-split | is [curl -H a bc de "g\r\n"]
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
  ['why\?' "tea\\\n pot" "tea\\\r\npot" "a\\\\\nb"] | str unescape | is ['why?' 'tea pot' teapot "a\\\nb"]
  for case in [['é\q' 'offset 2'] ['a\' ends] ['\x4' two] ['\u{}' four] ['\U1F980' eight] ['\u{110000}' 10FFFF] ['\ud83e.' surrogate]] {
    fails { $case.0 | str unescape } 'Invalid escape' $case.1
  }
}

def "test unescape --bytes" [] {
  '\346\235\261 \xc3\xa9\u00e9é\U0001F980\t' | str unescape --bytes | is "東 ééé🦀\t"
  1..3000 | each {|_| '\346\235\261' } | str join | str unescape --bytes | is ('' | fill -w 3000 -c x | str replace -a x 東)
  fails { 'a\303\251\303b' | str unescape --bytes } UTF-8 'byte offset 9' invalid_input
  fails { 'a' | str unescape --bytes --html } 'Only one'
}

def "test escape" [] {
  ["\"é\"\r\n\\\e\u{0}1\u{7f}\u{2028}'" null] | str escape | is [r#'\"é\"\r\n\\\u001b\u00001\u007f\u2028''# null]
  {a: "<a b=\"'\">&amp;é\n"} | str escape --html a | is {a: "&lt;a b=&quot;&apos;&quot;&gt;&amp;amp;é\n"}
}

def "test unescape --html" [] {
  '&amp;lt; &NotEqualTilde; &#x1F980; &#150; &copy 2030 \n' | str unescape --html | is "&lt; ≂\u{338} 🦀 – © 2030 \\n"
  'AT&T &nosuch; &#; ?a=1&copy=2&notify' | str unescape --html | is 'AT&T &nosuch; &#; ?a=1&copy=2&notify'
  1..30000 | each {|_| '&euro;x' } | str join | str unescape --html | is (1..30000 | each {|_| '€x' } | str join)
}
