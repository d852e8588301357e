use ../../../shared/testing/support/checks.nu *

# Checks that a command turns the input lines into the expected ones, with LF and with CRLF, and then changes nothing.
def rewraps [command: closure, expected: list<string>] {
  let input = $in
  for newline in ["\n" "\r\n"] {
    let result = ($input | append '' | str join $newline | do $command)
    $result | split row $newline | is ($expected | append '')
    $result | do $command | is $result
  }
}

# Checks that a command leaves the input lines unchanged, but still wraps the prose after them.
def keeps [command: closure] {
  let kept = $in
  $kept | append ['' 'aa bb cc dd'] | rewraps $command ($kept | append ['' 'aa bb cc' dd])
}

def "test --syntax markdown keeps the extensions of MDX and MkDocs" [] {
  for lines in [
    ['import A from "a"' 'import B from "b"']
    ['# Title' 'export function f() {' '  let a' '' '  let b' '  return a or b' '}']
    ['*[RAM]: Random access memory' '*[ROM]: Read-only memory']
    ['[Go on](a.md){ .big .red }' '{: #id .wide }']
    ['//// tab | One two' '/// note' 'aa bb cc dd' '///' 'aa bb cc dd' '////']
    ['<Tab>' '```js' a '' b c '```' '</Tab>']
    ['```rust' '/// Doc comment' 'import a (' '```']
  ] { $lines | keeps { str wrap -w 9 --syntax markdown } }
}

def "test --syntax markdown never treats a text as source code" [] {
  for lines in [['// a' '// b'] ['/* a'] ['#!/bin/sh'] ['# It goes on,' '# and on']] {
    $lines | keeps { str wrap -w 9 --syntax markdown }
  }
  ['We pay' 'import tax' '' ':tea: aa bb cc'] | rewraps { str wrap -w 13 --syntax markdown } ['We pay import' tax '' ':tea: aa bb' cc]
  ['aa bb *[A]: c'] | rewraps { str wrap -w 6 --syntax markdown } [aa 'bb *[A]:' c]
}

def "test --syntax commit keeps the subject, comments and footers" [] {
  for lines in [
    ['' '# Say what changed' 'A long subject' 'on two lines']
    [Subject '' a '#12 is a comment' b 'JJ: so is this' c]
    [Subject '' a 'Closes #1, #2' 'fixes a/b#3 (crash)' 'Related-to #4' b]
  ] { $lines | keeps { str wrap -w 9 --syntax commit } }
  [S '' 'Fixes #1 by aa JJ: b'] | rewraps { str wrap -w 14 --syntax commit } [S '' 'Fixes #1 by' 'aa JJ: b']
}

def "test --syntax commit keeps trailers and everything below the scissors" [] {
  for lines in [
    ['Bug: a long value' '  that goes on' 'See: b' '' '# Notes']
    ['[a: fixed a typo]' 'and more' 'Signed-off-by: A B C']
    ['Bug: a long value' '# ------------------------ >8 ------------------------' '' 'diff a b c d e' 'index f']
    ['Bug: a long value' 'JJ: ignore-rest' '' 'diff a b c d e']
  ] {
    [S '' 'Why: aa bb cc' ''] | append $lines | rewraps { str wrap -w 9 --syntax commit } ([S '' 'Why: aa' 'bb cc' ''] | append $lines)
  }
  [S '' 'aa bb cc dd' 'Bug: a b c d' 'Refs #1'] | rewraps { str wrap -w 9 --syntax commit } [S '' 'aa bb cc' dd 'Bug: a b c d' 'Refs #1']
}

def "test --comment changes only the lines that start with the marker" [] {
  for lines in [
    ['cd ~/notes' 'git add .' 'a = 1  # a trailing comment' '// another marker']
    ['#! /usr/bin/env nu' '# encoding=latin-1 is used']
    ['# type: (a, b) -> c' '# pylint: disable=a, b' '#no space after it']
    ["a = '''" '# inside a string' "'''" `b = '"""'  # '''`]
    ['---' 'a: 1' '```' '/*' '<pre>']
    ["echo '\e[31m'" "# a \e[1mstyled comment" "b\u{8}b"]
  ] {
    $lines | append ['  # aa bb cc' '  # dd' '---'] | rewraps { str wrap -w 9 --comment '#' --refill } ($lines | append ['  # aa bb' '  # cc dd' '---'])
  }
  ['# aa type: b'] | rewraps { str wrap -w 9 --comment '# ' } ['# aa type:' '# b']
}

def "test --comment splits long lines, and joins only with --refill" [] {
  let lines = ['# aa' '# bb cc dd ee' '#  ff' '# - gg hh ii' '#   jj']
  $lines | rewraps { str wrap -w 9 --comment '#' } ['# aa' '# bb cc' '# dd ee' '#  ff' '# - gg hh' '#   ii' '#   jj']
  $lines | rewraps { str wrap -w 10 --comment '#' --refill } ['# aa bb cc' '# dd ee ff' '# - gg hh' '#   ii jj']
  ['// aa bb cc' "//\tdd ee ff"] | rewraps { str wrap -w 9 --comment '//' } ['// aa bb' '// cc' "//\tdd ee ff"]
}

def "test --comment keeps the lines that Go would render differently if split" [] {
  for lines in [
    ['// - aa bb cc' '// 1. dd ee ff' '// 2) gg hh ii']
    ['// > aa bb cc' '// :param a: bb cc']
    ['// Do' '//   aa bb cc' '//' '//   - dd ee ff']
    ['// a' '//' '// An old heading' '//' '// b']
  ] { ['package a' '' ...$lines] | keeps-source '//' }
  for case in [
    ['package a' '//   - aa bb' '//     cc']
    ['package a' '  // - aa bb' '  //   cc']
    ['package a;' '// - aaaa bb' '//   cc']
  ] { [$case.0 $'($case.1) cc'] | rewraps { str wrap -w 12 --comment '//' } $case }
}

# Checks that --comment leaves the input lines unchanged, with and without --refill, and still splits the prose below.
def keeps-source [marker: string] {
  let kept = $in
  for refill in [false true] {
    $kept | append ['' $'($marker) aaaa bbbb'] | rewraps { str wrap -w 9 --comment $marker --refill=$refill } (
      $kept | append ['' $'($marker) aaaa' $'($marker) bbbb']
    )
  }
}

def "test --comment keeps the lines that a program reads" [] {
  for lines in [
    ['+brew Up now' '@Summary Brew tea' '$Id: tea 12 $']
    ['brew-lint: no milk here' 'CHECK: green tea' 'Tea-Kind: green or black']
    ['leaf=green or black' 'brewlint skip=milk for now']
    ['Tea -*- mode: brew -*-' 'Made by brew. DO NOT EDIT.' '[START green tea]' 'want "green tea"']
    ['brew --strong -n 2' 'pour(cup) & wait(2)' 'one two three \']
    ['Output: green tea' 'black tea' '' 'white tea']
    ['/// script' 'one two three' '///']
    ['#include <tea.h>' 'long int cups;']
    ['```' 'a: b' 'one two three' '```']
  ] { $lines | each {|line| $'// ($line)' } | keeps-source '//' }
  ['# Tea.' '# brew off' '# Milk' '# Note: x'] | rewraps { str wrap --comment '#' --refill } ['# Tea.' '# brew off' '# Milk' '# Note: x']
  ['# TODO: aa bb' '# Note: cc dd'] | rewraps { str wrap -w 10 --comment '#' } ['# TODO: aa' '# bb' '# Note: cc' '# dd']
  ['# aa bb +cc' '# dd Output: e'] | rewraps { str wrap -w 8 --comment '#' } ['# aa' '# bb +cc' '# dd Output:' '# e']
}

def "test --comment keeps here-documents and strings" [] {
  for pair in [
    ['cat <<EOF' EOF] ["cat <<-'A B' >f" "\tA B"] ['a = <<~TEXT.trim' '  TEXT'] ['$a = <<<END' 'END;']
    ['a="b \" c' '"'] ["[ $# = 1 ] && awk '{" "}'"] ["r#'a'" "'#"] ['run: |' 'b: 1']
  ] { [$pair.0 '  # one two three' $pair.1] | keeps-source '#' }
  for pair in [['a = `\`' '`;'] ["package a\nb = `\\` + `" '`'] ['r#"a"' '"#'] ['R"x(a)"' ')x"'] ['/*' '*/']] {
    $pair.0 | lines | append ['// one two three' $pair.1] | keeps-source '//'
  }
}

def "test --comment is not misled by a shift or a lone quote" [] {
  for code in ['a = 1 <<BITS' "fn f<'a>()" 'a = /"/' "/* ` */" 'a() // `'] {
    [$code '// aa bb cc' 'b("c", `d`)'] | rewraps { str wrap -w 9 --comment '//' } [$code '// aa bb' '// cc' 'b("c", `d`)']
  }
  ["a: it's" '# aa bb cc' "b: ' '"] | rewraps { str wrap -w 9 --comment '#' } ["a: it's" '# aa bb' '# cc' "b: ' '"]
}

def "test --comment accepts any marker and its longer forms" [] {
  for case in [['//' '//'] ['//' '///'] ['//' '//!'] ['#' '#:'] [';' ';;'] ['--' '--'] ['"' '"'] ['>' '>'] ['*' '*'] [REM REM]] {
    let width = ($case.1 | str length) + 6
    [$'($case.1) aa bb cc' 'x y z x y z'] | rewraps { str wrap -w $width --comment $case.0 } [$'($case.1) aa bb' $'($case.1) cc' 'x y z x y z']
  }
  '// aa bb cc' | str wrap -w 8 --comment '///' | is '// aa bb cc'
}

def "test invalid --syntax and --comment" [] {
  fails { 'a' | str wrap --syntax python } markdown commit invalid_choice
  fails { 'a' | str wrap --syntax commit --comment '#' } 'cannot both be given' invalid_argument
  for marker in ['' ' '] { fails { [] | str wrap --comment $marker } 'marker cannot be empty' }
  for marker in ['a b' "a\nb" "\e"] { fails { 'a' | str wrap --comment $marker } 'spaces or control characters' }
}

def "test --reflow never starts a line with a hash" [] {
  ['seen in #45 too'] | rewraps { str wrap -w 8 --reflow } [seen 'in #45' too]
}

def "test --reflow keeps fenced code byte for byte" [] {
  for lines in [
    ['```' "\e[31mred" '' "still red\e[1m" '```']
    ['!!! note' '    ```' '    a' '    b' '    ```']
    ['```' '> ```' '- ```' '```']
  ] { $lines | keeps { str wrap -w 9 --reflow } }
  let fenced = "```\n\e[31ma\r\e[0m\nb\e[K\r\e[K\n```"
  $fenced | str wrap --reflow | is $fenced
}

def "test --reflow does not mistake a split string for a comment" [] {
  let code = ['#!/usr/bin/python' 'f("a"' '  " b c d"' '  " e f g" % x)' "g('a'" "  ' b c d'" "  ' e f g')"]
  $code | rewraps { str wrap --reflow } $code
}

def "test --reflow keeps a hanging indent" [] {
  ['a -- bb cc dd' '     ee'] | rewraps { str wrap -w 10 --reflow } ['a -- bb cc' '     dd ee']
  ['- [x] bb cc dd' '      ee'] | rewraps { str wrap -w 11 --reflow } ['- [x] bb cc' '      dd ee']
  ['aa bb cc dd:' '    ee'] | rewraps { str wrap -w 10 --reflow } ['aa bb cc' 'dd:' '    ee']
}
