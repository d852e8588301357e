use std assert
use ../../../shared/testing/support/checks.nu *

def "test after and before" [] {
  ['a::b::c' none '' null] | str after '::' | is ['b::c' '' '' null]
  ['a::b::c' none] | str before '::' -l -i | is ['a::b::' none]
  'aaa' | str before aa --last | is a
  'xa' | str after x --last | is a
  {u: {v: 'k=1'}, n: 2} | str after '=' -i u.v | is {u: {v: '=1'}, n: 2}
  1.. | each {|n| $'k=($n)' } | str after '=' | first 2 | is ['1' '2']
  fails { 'a' | str after '=' --strict } 'not found' not_found
  fails { 'a' | str before '=' -s } 'not found'
  fails { 'a' | str before '' } empty
  fails { untyped 1 | str before x } 'into string'
}

def "test a delimiter covers whole clusters" [] {
  "e\u{301}te." | str after e | is .
  "te.e\u{301}" | str before e --last | is t
  '🇺🇸🇪🇸' | str before '🇸🇪' | is '🇺🇸🇪🇸'
  "a\r\nb" | str before "\n" | is a
  "a\r\nb" | str before "\n" -i | is "a\r\n"
  "a\r\nb" | str after "\r" | is b
}

def "test between" [] {
  ['"a" "b"' ')(' '"a' '""'] | str between '"' '"' | is [a '' '' '']
  '(a) (b) (c' | str between '(' ')' --last | is ''
  ') (a (b)' | str between '(' ')' | is 'a (b'
  fails { '<a' | str between '<' 'end' --strict } 'not found' end
  fails { 'a' | str between a '' } empty
}

def "test increment" [] {
  ['9' a-1 '1.09' 'x99y' '007'] | str increment | is ['10' a-2 '1.10' x100y '008']
  '100' | str increment -n -100 | is '000'
  '1' | str increment --by 9223372036854775807 | is '9223372036854775808'
  '' | fill -w 60000 -c '9999999999' | str increment | parse -r '^1(?<z>0+)$' | length | is 1
  "\e[31mv1\e[0m" | str increment | is "\e[31mv2\e[0m"
  "v1 9\u{fe0f}\u{20e3}" | str increment | is "v2 9\u{fe0f}\u{20e3}"
  fails { 'abc' | str increment } 'no digits' invalid_input
  fails { 'a0' | str increment -n -1 } negative
}
