use ../../../shared/testing/support/checks.nu *

def tags [] { split chars | each {|it| char -i (0xe0000 + ($it | into binary | into int)) } | str join | $in + "\u{e007f}" }

def "test clean removes invisible characters" [] {
  [
    $"a('run this' | tags)b" "a\u{200d}b" "a\u{200c}b" "a\u{fe0f}b" "a\u{fe01}\u{e0100}b" "a\u{3164}\u{ffa0}b"
    "a\u{115f}\u{1160}b" "a\u{34f}b" "a\u{2062}\u{206a}b" "a\u{180b}\u{180e}b" "\u{200d}ab\u{200d}" "a\u{fff9}b"
  ] | str clean | uniq | is [ab]
  [$"🏴('hello' | tags)" $"👍('gbsct' | tags)" "👍\u{fe0f}\u{e0101}" "👍\u{200d} 1\u{fe0f}" "я\u{200d}山\u{200c}あ"]
  | str clean | is [🏴 👍 👍 '👍 1' я山あ]
  $"🏴('gbsct' | tags)('hi' | tags)" | str clean | is $"🏴('gbsct' | tags)"
  "葛\u{e0100}\u{e0101} ب\u{200c}\u{200c}\u{200d}\u{200c}ر" | str clean | is "葛\u{e0100} ب\u{200c}ر"
}

def "test clean keeps what flags, emoji and scripts need" [] {
  let needed = [
    $"🏴('gbwls' | tags)" $"🏴('ustx' | tags)" "❤\u{fe0f}\u{200d}🔥" "☎\u{fe0e}" "#\u{fe0f}\u{20e3}" "👩🏽\u{200d}🚀"
    "می\u{200c}روم" "ه\u{200d}" "\u{200d}ه" "ل\u{200d}\u{200c}\u{200d}ا" "क्\u{200d}ष" "क्\u{200c}ष" "ന്\u{200d}" "ශ්\u{200d}ර"
    "葛\u{e0100}" "侮\u{fe00}" "∩\u{fe00}" "က\u{fe00}" "ᠠ\u{180b}" "ᠨ\u{180e}ᠠ" "\u{115f}\u{1161}" "\u{1100}\u{1160}"
    "לָ\u{34f}ִם" "\u{600}١"
  ]
  $needed | str clean | is $needed
}

def "test clean turns page and line controls into line feeds" [] {
  "a\u{c}b\u{b}c\u{85}d" | str clean | is "a\nb\nc\nd"
  "a\u{c}b\rc" | str clean --redraws | is "a\nc"
}

def "test unaccent --all" [] {
  'Ǿre Đà Łęk ħ æ ß й' | str unaccent --all | is 'Ore Da Lek h æ ß й'
  'שָׁלוֹם أَهْلًا آ' | str unaccent --all | is 'שלום أهلا آ'
  "\u{fb2a} ا\u{654}" | str unaccent --all | is "ש ا\u{654}"
  'ł كَ שָׁ' | str unaccent | is 'ł كَ שָׁ'
}

def "test escape sequences are left as they are" [] {
  let link = "\e]8;;file:///É½\a\e[1m\u{301}"
  [($link | str normalize -f nfkd) ($link | str normalize) ($link | str casefold) ($link | str unaccent --all)] | uniq | is [$link]
  $"($link)É" | str deunicode | is "\e]8;;file:///É½\a\e[1mE"
}
