use ../../../shared/testing/support/checks.nu *

def refilled [width: int] { str join "\n" | str wrap -w $width --hang --refill | split row "\n" }

def "test URLs, paths and options are not broken" [] {
  'in /usr/bin or ./run' | str wrap -w 9 | is "in\n/usr/bin\nor ./run"
  'a --out=/tmp/a/b' | str wrap -w 9 | is "a --out=\n/tmp/a/b"
  'see https://example.org/a/b' | str wrap -w 14 | is "see https://\nexample.org/a/\nb"
  'a --abcdefgh' | str wrap -w 6 | is "a\n--abcd\nefgh"
  '[the text](https://example.org/a)' | str wrap -w 22 | is "[the text](\nhttps://example.org/a)"
  '詳細はhttps://example.org/aを参照' | str wrap -w 24 | is "詳細は\nhttps://example.org/aを\n参照"
  'a 資料/報告.txt' | str wrap -w 13 | is "a\n資料/報告.txt"
  '山/川海空' | str wrap -w 7 | is "山/川海\n空"
}

def "test scripts without spaces" [] {
  'ພາສາລາວເປັນພາສາ' | str wrap -w 9 | is "ພາສາລາວ\nເປັນພາສາ"
  'ខ្ញុំស្រឡាញ់កម្ពុជា' | str wrap -w 9 | lines | last | is កម្ពុជា
  [10 8] | each {|width| 'ကျောင်းသားစာအုပ်' | str wrap -w $width } | is ["ကျောင်းသား\nစာအုပ်" "ကျောင်း\nသားစာအုပ်"]
  'แมวต่างๆ' | str wrap -w 6 | is "แมว\nต่างๆ"
}

def "test soft hyphens" [] {
  let text = "ab Tee\u{ad}kan\u{ad}ne"
  [6 7 10 11] | each {|width| $text | str wrap -w $width }
  | is ["ab\nTee-\nkan\u{ad}ne" "ab Tee-\nkan\u{ad}ne" "ab Tee\u{ad}kan-\nne" $text]
  "\e[1mab\u{ad}cd\e[m" | str wrap -w 3 -o | is "\e[1mab-\e[0m\n\e[1mcd\e[m"
  "ab\u{ad} cd" | str wrap -w 3 | is "ab\u{ad}\ncd"
  "ab\u{ad}cd" | str wrap -w 2 | str width | is 2
}

def "test --hang" [] {
  ['  aa bb' '* aa bb' '• aa bb' '> aa bb' '>>aa bb' '# aa bb'] | str wrap -w 5 --hang
  | is ["  aa\n  bb" "* aa\n  bb" "• aa\n  bb" "> aa\n> bb" ">>aa\n>>bb" "# aa\n# bb"]
  ['10) aa bb' '/// aa bb' '> - aa bb' '- > aa bb' '#if aa bb' '1.5 aa bb'] | str wrap -w 7 --hang
  | is ["10) aa\n    bb" "/// aa\n/// bb" "> - aa\n>   bb" "- > aa\n  > bb" "#if aa\nbb" "1.5 aa\nbb"]
  "\t// a b\r\n" | str wrap -w 12 --hang | is "\t// a\r\n\t// b\r\n"
  "\e[2m#\e[0m a b" | str wrap -w 3 --hang | is "\e[2m#\e[0m a\n\e[2m#\e[0m b"
  '- 山川' | str wrap -w 3 --hang | is "-\n山\n川"
  'from 0 to 1. Then' | str wrap -w 10 --hang | is "from 0\nto 1. Then"
}

def "test --refill" [] {
  ["a \n  b" "日本\n語。\nx" "한국\n말" "a\n山" "well-\nknown" "pre-\nand post" "in\n2019. So"] | str wrap --refill
  | is ['a b' 日本語。x '한국 말' 'a 山' well-known 'pre- and post' 'in 2019. So']
  "a\r\nb c\r\n \r\n\r\nd\r\n" | str wrap -w 3 --refill | is "a b\r\nc\r\n \r\n\r\nd\r\n"
  "- a\n  b cc\n- d" | str wrap -w 5 --refill | is "- a b\ncc\n- d"
  "> a\n> b cc" | str wrap -w 5 --refill | is "> a b\n> cc"
  ["a\n\tb\nc" "    a\nb" "run:\n  a\n  b"] | str wrap --refill | is ['a b c' '    a b' "run:\n  a\n  b"]
  "USE\n  -a\n      b\n  -c\n      d\n      e" | str wrap --refill | is "USE\n  -a\n      b\n  -c\n      d e"
  "あ。\n　い\nう" | str wrap --refill | is "あ。\n　いう"
  "a\nb c  \nd" | str wrap -w 5 --refill | is "a b\nc  \nd"
}

def "test --refill of a commit message" [] {
  [
    'Fix the kettle' '' 'It whistled' 'early, so add --dry-run and see' 'https://example.org/k-1. Try:' ''
    '    kettle 1' '    kettle 2' '' 'Fixes: #1' 'Signed-off-by: A' 'Acked-by: B'
  ] | refilled 24 | is [
    'Fix the kettle' '' 'It whistled early, so' 'add --dry-run and see' 'https://example.org/k-1.' 'Try:' ''
    '    kettle 1' '    kettle 2' '' 'Fixes: #1' 'Signed-off-by: A' 'Acked-by: B'
  ]
}

def "test --refill of Markdown" [] {
  let kept = ['Title' '=====' '```sh' 'a' '' 'b' 'c' '```' '| a |' '|---|' '[a]: /x' '[b]: /y' '## Next']
  $kept | append ['1. Fill the kettle' 'up' '   - with cold water' '     only' '' '     No' '     milk' '2. Wait'] | refilled 16
  | is ($kept | append ['1. Fill the' '   kettle up' '   - with cold' '     water only' '' '     No milk' '2. Wait'])
}

def "test --refill of comments" [] {
  ['  // Boil' '  // the water first.' '  //' '  // - tea' '  //   leaves' '  go();'] | refilled 18
  | is ['  // Boil the' '  // water first.' '  //' '  // - tea leaves' '  go();']
  ['/**' ' * Boil' ' * the water first.' ' * @param a How' ' *   much' ' */' '* a' '* b'] | refilled 18
  | is ['/**' ' * Boil the water' ' * first.' ' * @param a How' ' * much' ' */' '* a' '* b']
}

def "test truncate --words" [] {
  ['red, green blue' 'unbelievably so' 'use C++ daily' 'a 👍 thumbs up' '東京都に住んでいます'] | str truncate 7 --words
  | is [red… unbeli… use… 'a 👍…' 東京都…]
  'one two three four five' | str truncate 14 --words -p middle | is 'one two…five'
  ['push it --force' 'a well-known'] | str truncate 9 --words -p start | is ['…--force' …known]
  'größe öl xx' | str truncate 12 --words -u bytes | is größe…
  "\e[1mab cd ef\e[0m" | str truncate 7 --words | is "\e[1mab cd\e[0m…"
}

def reflowed [width: int] { str join "\n" | str wrap -w $width --reflow | split row "\n" }

def "test comment markers are detected" [] {
  for marker in [';;' '--' '%' '"' '!>' "#'" '@@' '⍝' "\t//" '  #'] {
    let width = ($marker | str width) + 8
    let lines = ([one 'two six ten'] | str indent $'($marker) ')
    [($lines | refilled $width) ($lines | reflowed $width)] | uniq | is [(['one two' 'six ten'] | str indent $'($marker) ')]
    $'($marker) one two six' | str wrap -w $width --hang | is $"($marker) one two\n($marker) six"
  }
  [';;; a' ';; b' ';; c' '(d)'] | refilled 20 | is [';;; a' ';; b c' '(d)']
  ";aa bb\n;cc" | str wrap -w 4 --hang --refill | is ";aa\n;bb\n;cc"
}

def "test ambiguous lines are not joined" [] {
  for lines in [
    [a '% b' c] [a '&& b' '&& c'] ['=> a' '=> b'] ['✅ a' '✅ b'] ['#include a' '#include b'] ['//go:build a' '// b']
    ['#!/bin/sh' '# a'] ['// a' '// eslint-disable-line b' '// c'] ['> [!WARNING]' '> a'] ['+++' 'a = 1' b c '+++']
    [':type a: b' ':rtype: c' d] [a 'Args:' '  b: c' '  d: e'] ['>>> a' b c] ['$$' a b '$$'] ['{% if %}' a '{% end %}']
    ['a | b' '--|--' 'c | d' 'e | f'] ['<pre>' a b '</pre>'] ['a<br>' b] ["a\tb" "c\td"] ['f(a);' 'g(b);'] ['REM a' 'REM b']
  ] {
    [($lines | refilled 80) ($lines | reflowed 80)] | uniq | is [$lines]
  }
}

def "test reflow breaks only at spaces" [] {
  'a well-known ![red tea](a/b.png) `x y z` <b id=c>d' | str wrap -w 4 --reflow | lines
  | is [a well-known '![red tea](a/b.png)' '`x y z`' '<b id=c>d']
  'up - or 2019. So # a\ b <div> c' | str wrap -w 1 --reflow | lines | is ['up -' 'or 2019.' 'So #' 'a\ b <div>' c]
  ["a well-\nknown b" "日本\n語。\n東京都です" "a\nb  \nc\r\nd\r\n" "\u{feff}# a b c d e"] | str wrap -w 8 --reflow
  | is ["a well-\nknown b" "日本語。\n東京都です" "a b  \nc d\r\n" "\u{feff}# a b c d e"]
  "- \e[1maa bb\e[0m" | str wrap -w 4 --reflow | is "- \e[1maa\e[0m\n  \e[1mbb\e[0m"
}

def "test reflow changes only prose" [] {
  let kept = [
    '# A long title' '# And another' '' 'A long title' '---' '    code goes on' '<p>' 'a long line' '</p>' ''
    '[a]: /b "a title"' '' 'name   in columns' 'Acked-by: A B C' ''
  ]
  $kept | append ['> 1. aa bb cc' '>    dd'] | reflowed 10 | is ($kept | append ['> 1. aa bb' '>    cc dd'])
  let notes = ['' '# Please say what' '# has changed.']
  [aa bb] | append $notes | reflowed 10 | is (['aa bb'] | append $notes)
}

def "test reflow of comments among code" [] {
  ['import a' 'import b' '# It is so very' '# odd' 'run a b c d e'] | reflowed 11
  | is ['import a' 'import b' '# It is so' '# very odd' 'run a b c d e']
  let code = ['import a' 'import b' '# It is so' '# odd' run]
  $code | reflowed 80 | is $code
  ['/// # A title' '/// ```' '/// a' '/// b' '/// ```' '/// aa bb cc' 'use a b c d e'] | reflowed 9
  | is ['/// # A title' '/// ```' '/// a' '/// b' '/// ```' '/// aa bb' '/// cc' 'use a b c d e']
  ['/* aa bb cc */' '/* aa' '   bb cc */' '/* aa bb */ int c'] | reflowed 8
  | is ['/* aa bb' ' * cc */' '/* aa bb' '   cc */' '/* aa bb */ int c']
  ['    """Aa' '    bb.' '' '    :param a: bb cc dd' '    """'] | reflowed 16
  | is ['    """Aa bb.' '' '    :param a: bb' '        cc dd' '    """']
}

def "test a letter that cannot start a line stays with a closing bracket" [] {
  'aaa b) 々' | str wrap -w 7 | is "aaa\nb) 々"
}
