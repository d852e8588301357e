use std assert
use ../../shared/testing/support/checks.nu *

def "test width" [] {
  ['' '山a' '👩‍🚀' "e\u{301}" "ab\tc" "a\r\nbcd\n" "\e]8;;x\e\\a\e]8;;\e\\"] | str width | is [0 3 2 1 9 3 1]
  '§' | str width --ambiguous-wide | is 2
}

def "test pad" [] {
  "a\r\n\n山\n" | str pad 3 -c . | is "a..\r\n...\n山.\n"
  '' | str pad 2 | is '  '
  'toolong' | str pad 2 | is toolong
  'a' | str pad 4 -a center -c . | is .a..
  'a' | str pad 4 -a right -c 山 | is ' 山a'
  "a\tb" | str pad 10 | is "a\tb "
  "a\tb" | str pad 10 -a right | is ' a       b'
  "\e[41ma\nb\e[0m" | str pad 2 | is "\e[41ma\e[0m \n\e[41mb\e[0m "
  for character in ['' "\u{301}" "\t" '🇯'] { fails { 'a' | str pad 3 -c $character } character }
  fails { 'a' | str pad (-1) } 'at least 0'
}

def "test truncate" [] {
  "abcdef\r\nab\n" | str truncate 3 | is "ab…\r\nab\n"
  [0 1 2] | each {|limit| '山川' | str truncate $limit } | is ['' … …]
  '春夏秋冬' | str truncate 7 -p middle | is 春夏…冬
  'abcdef' | str truncate 3 --ambiguous-wide | is a…
  "a\tb" | str truncate 4 | is 'a  …'
  "a\nb\nc" | str truncate 4 -u graphemes | is "a\nb…"
  'abcdefgh' | str truncate 6 -u bytes -p start | is …fgh
  "\e[31mabcdefgh\e[0m" | str truncate 11 -u bytes -m '' | is "\e[31mab\e[0m"
  "\e[1;31mabcdef\e[0m" | str truncate 3 -p middle | is "\e[1;31ma\e[0m…\e[1;31mf\e[0m"
}

def "test slice" [] {
  let ranges = [0..0 1..3 1..<3 2.. ..2 0..-1 1..-2 0..<-1 -2.. -9..1 3..1 2..99 9..12 0..<0 -3..-2]
  let slices = ($ranges | each {|range| 'abcde' | str slice $range })
  $slices | is [a bcd bc cde abc abcde bcd abcd de ab '' cde '' '' cd]
  # Before 0.107, `str substring` returned an empty string for a start before the first character.
  if (since 107) { $slices | is ($ranges | each {|range| 'abcde' | str substring $range }) }
  '山川海' | str slice 1..4 -u cells | is 川
  "a\tb" | str slice 6..8 -u cells | is '  b'
  "ab\ncd" | str slice 1..3 | is "b\nc"
  fails { 'abc' | str slice 0..2..4 } step
  fails { 'abc' | str slice 0.5..2 } whole
}

def "test wrap" [] {
  "aa bb\r\ncc dd" | str wrap -w 3 | is "aa\r\nbb\r\ncc\r\ndd"
  'well-known  fact ' | str wrap -w 6 | is "well-\nknown\nfact "
  '  ab cd' | str wrap -w 4 | is "  ab\ncd"
  'a bcdefgh i' | str wrap -w 3 | is "a\nbcd\nefg\nh i"
  '👩‍🚀👩‍🚀' | str wrap -w 1 | is "👩‍🚀\n👩‍🚀"
  "a\tb" | str wrap | is "a\tb"
  'aaa bb cc ddddd' | str wrap -w 6 --optimal-fit | is "aaa\nbb cc\nddddd"
}

def "test styles are closed and reopened" [] {
  for code in ['31' '38;5;0' '48;2;0;1;0' '38:2::1:2:3' '4:3' '1;4;58;5;9'] {
    $"\e[($code)ma b\e[m" | str wrap -w 1 | is $"\e[($code)ma\e[0m\n\e[($code)mb\e[m"
  }
  "\e[1m\e[31m\e[32ma\e[22m b\e[39m c" | str wrap -w 1 | is "\e[1m\e[31m\e[32ma\e[0m\n\e[32mb\e[0m\nc"
  for stop in ["\a" "\e\\"] {
    let link = $"\e]8;id=7;file:///a;b($stop)"
    let close = $"\e]8;;($stop)"
    $"($link)a b($close)" | str wrap -w 1 | is $"($link)a($close)\n($link)b($close)"
  }
  "a\e[K b" | str wrap -w 1 | is "a\e[K\nb"
  "\e[31mab\e[3" | str truncate 9 | is "\e[31mab\e[3\e[0m"
}

def "test coloured output of grep and ls" [] {
  "\e[01;31m\e[Kone two\e[m\e[K three" | str wrap -w 5 | is "\e[01;31m\e[Kone\e[0m\n\e[01;31mtwo\e[0m\e[K\nthree"
  "\e[0m\e[01;34m\e]8;;file:///d\afolder\e]8;;\a\e[0m" | str slice 1..2 | is "\e]8;;file:///d\a\e[01;34mol\e[0m\e]8;;\a"
}

def "test a coloured table" [] {
  $env.config = {use_ansi_coloring: true}
  let drawn = ([[city note]; [東京 'a b c d e f'] [Zürich 서울]] | table --width 60)
  # Older releases colour a table only at a terminal.
  if (since 107) { assert ($drawn | str contains "\e[") }
  $drawn | lines | str width | uniq | length | is 1
  $drawn | str truncate 12 | ansi strip | is ($drawn | ansi strip | str truncate 12)
  $drawn | str wrap -w 9 | ansi strip | is ($drawn | ansi strip | str wrap -w 9)
}

def "test align" [] {
  "a=1=2\nnone\n山山=3\r\n" | str align '=' | is "a   =1=2\nnone\n山山=3\r\n"
  [a:1 null "bb:2\nccc:3"] | each --keep-empty {|it| $it } | str align : | is ['a  :1' null "bb :2\nccc:3"]
  "a\t1\nbbb\t2" | str align "\t" | is "a  \t1\nbbb\t2"
  "\e[1;31ma\e[0m;1\nbb;2" | str align ';' | is "\e[1;31ma\e[0m ;1\nbb;2"
  fails { [a 1] | str align '=' } 'found int'
  fails { 'a' | str align '' } empty
}

def "test tabs and indentation" [] {
  "\e[1m山\e[0m\ta\tb\n\tc" | str expand-tabs -s 4 | is "\e[1m山\e[0m  a   b\n    c"
  "a\r\n \r\n\tb" | str indent '$1 ' | is "$1 a\r\n \r\n$1 \tb"
  "\t a\n\n\t\tb\n" | str dedent | is " a\n\n\tb\n"
  "\e[31m  a\n   b\e[0m" | str dedent | is "\e[31ma\e[0m\n\e[31m b\e[0m"
  "  \u{301}a\n  b" | str dedent | is " \u{301}a\n b"
  fails { 'a' | str expand-tabs -s 0 } 'at least 1'
}

def "test graphemes, words, locate, inspect and reveal" [] {
  ['' "a\r\n"] | str graphemes | is [[] [a "\r\n"]]
  'क्षि' | str graphemes --unicode-10 | is [क् षि]
  "\e[1mx_y\e[0m 👍 can't 1,5" | str words | is [x_y "can't" '1,5']
  "ok\u{200d}🛑 go 👩‍🚀" | str words | is ["ok\u{200d}🛑" go]
  'aaaaa' | str locate aa | is [0 2]
  '🇦🇧🇨🇩' | str locate '🇧🇨' | is []
  [graphemes cells bytes] | each {|unit| "\e[1m山m" | str locate m -u $unit | first } | is [1 2 7]
  "e\u{301}한\t" | str inspect | select offset width names categories | is [
    [offset width names categories];
    [0 1 ['LATIN SMALL LETTER E' 'COMBINING ACUTE ACCENT'] [Ll Mn]]
    [3 2 ['HANGUL SYLLABLE HAN'] [Lo]]
    [6 5 ['CHARACTER TABULATION'] [Cc]]
  ]
  "\e\r\n\u{0}\u{202e}a\u{200d}\u{3000}" | str reveal | is "\\e\\r\n\\u{0}\\u{202e}a\\u{200d}\\u{3000}"
  let emoji = "❤\u{fe0f} 1\u{fe0f}\u{20e3} 👩🏽‍🤝‍👨🏿 🏴\u{e0067}\u{e0062}\u{e0077}\u{e006c}\u{e0073}\u{e007f}"
  $emoji | str reveal | is $emoji
  "👍\u{e0041}\u{e007f}" | str reveal | is '👍\u{e0041}\u{e007f}'
}

def "test normalize, casefold, unaccent, deunicode, slug and clean" [] {
  [nfc nfd nfkc nfkd] | each {|form| 'é²' | str normalize -f $form } | is [é² "e\u{301}²" é2 "e\u{301}2"]
  ['ΟΔΟΣ' 'οδος' 'ﬃ' 'İ'] | str casefold | is [οδοσ οδοσ ffi "i\u{307}"]
  "e\u{301}ệ ΐ й か\u{3099} हिंदी ø ≠" | str unaccent | is "ee ι й か\u{3099} हिंदी ø ≠"
  ["か\u{3099}" が "\u{e000}"] | str deunicode | is [ga ga '[?]']
  "\e[1mOne, two_THREE\e[0m" | str slug -s '$&' | is 'one$&two$&three'
  [2 3 6 7] | each {|limit| 'one two' | str slug --max-length $limit } | is [on one one one-two]
  'हिंदी Straße Ἀθῆναι' | str slug --unicode | is हिंदी-strasse-ἀθῆναι
  "\e]8;;x\aa\u{ad}\u{2066}\u{7}\u{2003}\r\nمی\u{200c}ر\e[3" | str clean | is "a \r\nمی\u{200c}ر"
}

def "test width and size limits" [] {
  fails { 'a' | str pad 1000001 } limit '1,000,000'
  fails { 'a' | str truncate 1000001 } limit '1,000,000'
  fails { 'a' | str wrap -w 1000001 } limit '1,000,000'
  fails { 'a' | str expand-tabs -s 1000001 } limit '1,000,000'
  'a' | str pad 1000000 | len | is 1000000
  let lines = (1..300 | each {|_| "\ta\n" } | str join)
  fails { $lines | str pad 1000000 } limit '256 MiB'
  fails { $lines | lines | collect | str align --padding 1000000 } limit '256 MiB'
  fails { $lines | str expand-tabs -s 1000000 } limit '256 MiB'
  fails { $lines | str indent ('' | str pad 1000000) } limit '256 MiB'
  fails { $lines | lines | collect | str pad 1000000 } limit '256 MiB'
}
