use ../../../shared/testing/support/checks.nu *

# `<` stands for a backspace.
def with-backspaces [] { str replace --all '<' "\u{8}" }

def "test overstrikes" [] {
  let kinds = (['a<a' '_<a' 'a<_' '_<a<a' '+<o' '山<山' '山<<山' '__<<山' "e<e\u{301}<\u{301}"] | with-backspaces)
  $kinds | str width | is [1 1 1 1 1 2 2 2 1]
  $kinds | str clean | is [a a a a o 山 山 山 "e\u{301}"]
  ['<a' 'a<' "a\n<b" 'ab<<c'] | with-backspaces | str width | is [1 1 1 3]

  let text = ('o<on<ne<e _<t_<w_<o' | with-backspaces)
  $text | str wrap -w 4 | is ("o<on<ne<e\n_<t_<w_<o" | with-backspaces)
  $text | str truncate 3 | is ('o<on<n…' | with-backspaces)
  $text | str truncate 7 -u bytes -m '' | is ('o<on<n' | with-backspaces)
  $text | str slice 2..4 | is ('e<e _<t' | with-backspaces)
  $text | str pad 8 -a right | is $" ($text)"
  [graphemes cells bytes] | each {|unit| $text | str locate two -u $unit | first } | is [4 4 10]
  $text | str locate "\u{8}" | length | is 6
  $text | str words | is [one two]
  $text | str slug | is one-two
  'A<Aß<ß' | with-backspaces | str casefold | is ('a<ass' | with-backspaces)
  'é<é_<…' | with-backspaces | str normalize -f nfkd | is ("e\u{301}<e\u{301}..." | with-backspaces)
  'a<a©<©' | with-backspaces | str deunicode | is ('a<a(C)' | with-backspaces)
}

def "test a lone carriage return" [] {
  "abc\rd\te" | str width | is 9
  "abc\rd" | str pad 4 -c . | is "abc.\rd..."
  "ab\r\r\nc\r" | str pad 3 -c . | is "ab.\r\r\nc..\r"
  "abc\rdef" | str truncate 2 | is "a…\rd…"
  "a b\rc d\r\n" | str wrap -w 1 | is "a\r\nb\rc\r\nd\r\n"
  "a\rb" | str wrap --refill | is "a\rb"
  "gone\r\e[K\nb" | str indent '>' | is ">gone\r\e[K\n>b"
  "ab\r\t" | str inspect | get width | is [1 1 0 8]
  "a\rb" | str clean | is "a\rb"
  fails { 'a' | str align "\r" } 'carriage return'
}

def "test clean --redraws" [] {
  [
    "abcdef\rXY" "long one\r        \rok\r" "abc\e[2K\e[1Gd" "10%\u{8}\u{8}\u{8}20%" "東京\rx" "a\tb\rc"
    "1\n2\n\e[2A\e[Kx\n\e[Ky\n" "a\e7bc\e8d" "kept  \r\na\r\r\n"
  ] | str clean --redraws | is [XYcdef ok d 20% 'x 京' "c\tb" "x\ny\n" adc "kept  \r\na\r\n"]
  "a\e[999999999Cb" | str clean --redraws | str width | is 1001
  let log = (1..2500 | each {|n| $"($n)\n" } | str join)
  $"($log)\e[Aend." | str clean --redraws | is ($log | str replace "2500\n" "end.\n")
}

def "test clean --redraws drops a status bar" [] {
  ["\e7\e[24;0f\e[7m50%\e[0m\e8" "\e[s\e[99B\r\e[K50%\n51%\e[u" "\e7\e[9d50%\e8"]
  | each {|bar| $"one($bar) two\n($bar)three\n" | str clean --redraws } | uniq | is ["one two\nthree\n"]
  "a\n\e7\e[Hb\n\e7c\e8d" | str clean --redraws | is "a\nb\nd"
  "a\nb\e7\e[A\rc\e8d" | str clean --redraws | is "c\nbd"
}
