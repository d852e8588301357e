use ../../../shared/testing/support/checks.nu *

def "test numbers and formulas keep their meaning" [] {
  [2½ ¾ 2¹⁄₂ 1⁄2 ①② ٢½] | str deunicode | is ['2 1/2' 3/4 '2 1/2' 1/2 '1 2' '2 1/2']
  [10²³ 10⁻³ x²+y² 2ⁿ⁺¹ 2²3 5㎡ 2ⁿᵈ Na⁺ H₂O 101₂] | str deunicode
  | is [10^23 10^-3 x^2+y^2 '2^(n+1)' '2^2 3' 5m^2 2nd Na+ H2O '101_2']
  [2·3 '5 μm' 10kΩ 20℃ 5‰ 1→2] | str deunicode | is ['2*3' '5 um' 10kOhm 20degC 5permille '1->2']
  [≠ "=\u{338}" ≤ ≰ ≮ ≯ ≢ ≉ "≪\u{338}"] | str deunicode | is ['!=' '!=' '<=' '!<=' '!<' '!>' '!=' '!~' '!<<']
  '2½ m² 10²' | str slug | is 2-1-2-m2-10-2
  '2½ 山 10²' | str slug --unicode | is 2-1-2-山-10-2
}

def "test kana follow Hepburn" [] {
  [まっちゃ ほんや ファイル パーティー ウィキ デュオ シェフ らーめん いすゞ あっ 人々] | str deunicode
  | is [matcha "hon'ya" fairu paatii wiki dyuo shefu raamen isuzu a RenRen]
  [ｼｬｼﾝ ｷｯﾌﾟ ｳﾞｨｰ は゜ん] | str deunicode | is [shashin kippu vii pan]
}

def "test capitals stay capitals" [] {
  'ЩИ, Щи, СЕМЬЯ, ΨΥΧΗ, ÆON, Æon, GROß' | str deunicode | is "SHCHI, Shchi, SEM'YA, PSYCHI, AEON, Aeon, GROSS"
  ['Я ИДУ' 'Я иду' "\e[1mЖ\e[0mУК"] | str deunicode | is ['YA IDU' 'Ya idu' "\e[1mZH\e[0mUK"]
  ['대구 TV' ('대구' | str normalize -f nfd)] | str deunicode | is ['daegu TV' daegu]
}

def "test a visible character is never dropped" [] {
  ["a\u{1faea}b" "山\u{323b0}" "\u{18e05}" 🏽] | str deunicode | is ['a[?]b' 'Shan[?]' '[?]' '[?]']
  ["a\u{200b}\u{301}b" 👍🏽 كتـاب "a\u{85}b"] | str deunicode | is [ab ':thumbsup:' ktab "a\nb"]
}

def "test --language" [] {
  'Öl ÜBER Fuß å' | str deunicode -l de | is 'Oel UEBER Fuss a'
  [da nb] | each {|language| "Ærø BLÅ A\u{30a}s ü" | str deunicode -l $language } | uniq | is ['Aeroe BLAA Aas u']
  'Köln 東京' | str slug --unicode -l de | is koeln-東京
  [DE de-AT de_CH.UTF-8 no NB-no] | each {|language| 'ö' | str slug -l $language } | uniq | is [oe]
  fails { [] | str slug -l fr } de nb uk invalid_choice
  fails { 'a' | str deunicode -l den } invalid_choice
}

def "test Bulgarian" [] {
  'Щастие, ЖЪЛТ шофьор, Хасково, Айтос, ѝ, София, сияние, ИСТОРИЯ, България, български' | str deunicode -l bg
  | is 'Shtastie, ZHALT shofyor, Haskovo, Aytos, i, Sofia, siyanie, ISTORIA, Bulgaria, balgarski'
}

def "test Ukrainian" [] {
  "Єнакієве, Їжакевич, Йосип, Юрій, Ґалаґан, Гадяч, Згорани, Львів, Щастя, Знам'янка, п’ять, 'Яр', ЮРІЙ, it's"
  | str deunicode -l uk
  | is "Yenakiieve, Yizhakevych, Yosyp, Yurii, Galagan, Hadiach, Zghorany, Lviv, Shchastia, Znamianka, piat, 'Yar', YURII, it's"
  "Мар'їне-Яр, сімʼя" | str slug -l uk | is marine-yar-simia
}

def "test a slug never splits a word" [] {
  ["it’s" "l'été" объект Hawaiʻi معلم きんえん col·lecció "90's"] | str slug
  | is [its lete obekt hawaii mlm kinen colleccio 90s]
  "rock 'n' roll 5'10" | str slug | is rock-n-roll-5-10
  ["м'яч" мʼяч "can't"] | str slug --unicode | is [мяч мяч cant]
}

def "test a Unicode slug spells a word as it is typed" [] {
  let words = [น้ำ ทำงาน ຄຳ ໜ້າ ໝາ երևան ㅋㅋ ㄱㅏ]
  $words | str slug --unicode | is $words
  [ﬁn Ａ１ ｶﾅ "\u{fefb}"] | str slug --unicode | is [fin a1 カナ لا]
}

def "test a long text has the slug of its parts" [] {
  let part = "it's 5 kΩ, 2 · 3 ЩИ っ\n"
  1..2000 | each {|_| $part } | str join | str slug | is (1..2000 | each {|_| $part } | str slug | str join '-')
}

def "test a language given as an argument suggests --language" [] {
  fails { 'Köln' | str slug de } '`--language de`'
}
