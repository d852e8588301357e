use ../../shared/testing/support/checks.nu *

def "test each flag counts its own unit" [] {
  let text = "e\u{301}山👩‍🚀\r\n"
  [($text | len) ($text | len -b) ($text | len -c) ($text | len -u) ($text | len -g) ($text | len -w)] | is [19 19 8 10 4 5]
  $text | len | is ($text | str length)
  '' | len -g | is 0
}

def "test the Unicode 10 rules split newer grapheme clusters" [] {
  ['क्षि' '🧑‍🚀'] | len -g | is [1 1]
  'क्षि' | len -g --unicode-10 | is 2
}

def "test binary input must be UTF-8 unless bytes are counted" [] {
  [0x[ff fe fd] ab] | len | is [3 2]
  0x[c3a9] | len -c | is 1
  fails { 0x[61 ff] | len -c } 'not valid UTF-8'
}

def "test a byte stream of many chunks has the same length as its text" [] {
  let text = (1..3000 | each {|_| "\e[31m👩‍🚀क्षि\e[0mé" } | str join)
  $text | as-file | len | is ($text | len)
  $text | as-file | len -c | is ($text | len -c)
  $text | as-file | len -u | is ($text | len -u)
  $text | as-file | len -g | is 36000
  $text | as-file | len -w | is 18000
}

def "test width ignores escapes and overstrikes" [] {
  let bold = (1..9000 | each {|_| "b\u{8}b_\u{8}山\e[1mé\e[m\u{8}é" } | str join)
  let text = $"($bold)\r($bold)!\r\nok"
  [($text | len -w) ($text | as-file | len -w) ($text | str width) ($text | as-file | str width)] | uniq | is [36001]
}

def "test incompatible flags are rejected" [] {
  fails { [] | len -g -w } '--code-points' nu_plugin_len::incompatible_args
  fails { 'a' | len --unicode-10 } '--grapheme-clusters'
}

def "test file names from ls are accepted" [] {
  cd $env.SCRATCH
  mkdir names
  cd names
  touch four
  ls | get name | len | is [4]
}
