use std assert
use ../../../shared/testing/support/checks.nu *

def "test truncate --width, --ellipsis and --pad" [] {
  [ab 山川海 ''] | str truncate -w 4 --pad -a center | is [' ab ' '山… ' '    ']
  'abcdef' | str truncate -w 2 -e '...' | is '..'
  'abcdef' | str truncate 2 -m '...' | is ab
  'abcdef' | str truncate -w 4 -p start -e '<' | is '<def'
  "abcdef\na\n" | str truncate 3 --pad | is "ab…\na  \n"
  fails { 'a' | str truncate } 'Missing limit' 'nu_evergreen::missing'
  fails { {a: b} | str truncate a } 'Missing limit'
  fails { 'a' | str truncate 3 -w 3 } both
  fails { 'a' | str truncate 3 -m x -e y } both
  fails { 'a' | str truncate 3 --pad -u bytes } cells
  fails { 'a' | str truncate -w (-1) } 'width must be at least 0'
  fails { 'a' | str truncate (-1) } 'limit must be at least 0' invalid_argument
  fails { 'a' | str truncate -w 3 -e "\t" } ellipsis
}

def "test truncate by code points and UTF-16 code units" [] {
  [4 3 2] | each {|limit| "🍵e\u{301}🍵" | str truncate $limit -u code-points -m '' } | is ["🍵e\u{301}🍵" "🍵e\u{301}" 🍵]
  [5 4 3] | each {|limit| "🍵\n🍵" | str truncate $limit -u utf-16 } | is ["🍵\n🍵" "🍵\n…" 🍵…]
}

def "test truncate accepts cell paths after a limit or --width" [] {
  let row = {a: {b: [wxyz]}, 'c.d': wxyz, e: wxyz}
  let cut = {a: {b: [w…]}, 'c.d': w…, e: wxyz}
  let two = 2
  let name = 'e'
  $row | str truncate $two a.b.0 'c.d' no? | is $cut
  $row | str truncate 0x2 a.b.0 'c.d' | is $cut
  $row | str truncate --width 2 a.b.0 'c.d' | is $cut
  $row | str truncate 'c.d' a.b.0 -w 2 | is $cut
  $row | str truncate -w 2 no? | is $row
  ($row | str truncate -w 2 (untyped $name)).e | is w…
  fails { $row | str truncate -w 2 ee } 'Cannot find column'
}

def "test align every column" [] {
  "a\tbbb\tc\r\n山山\t\td\r\n" | str align | is "a     bbb  c\r\n山山       d\r\n"
  "a\tb\nno columns here\ncccc\td" | str align | is "a   b\nno columns here\ncccc  d"
  "a\ta long last cell\nb\tc\td" | str align -p 1 -m 0 | is "a a long last cell\nb c d"
  "a\t\nbbb\tc\nd\t" | str align | is "a    \nbbb  c\nd"
  ['a::b' null 'ccc::d'] | str align -s '::' | is ['a    b' null 'ccc  d']
  "\e[31ma\tb\e[0m\nccc\td" | str align | is "\e[31ma\e[0m    \e[31mb\e[0m\nccc  d"
  "a\tb;c\nd;e" | str align -s ';' | is "a       b  c\nd          e"
  "a,\u{301}b,c" | str align -s , | is "a,\u{301}b  c"
  {t: {u: 'a,b'}, v: 'c,d', w: 'e,f'} | str align -s , t.u v | is {t: {u: 'a   b'}, v: 'c   d', w: 'e,f'}
  {t: 'a=1'} | str align '=' t | is {t: 'a=1'}
  fails { 'a' | str align '=' -p 1 } 'delimiter cannot be given'
  fails { 'a' | str align -s '' } separator empty
  fails { 'a' | str align -m (-1) } '--min-width must be at least 0'
  fails { 1..1000 | each {|_| "a\tb" } | str align -p 1000000 } '256 MiB'
}

def "test align --alignment" [] {
  "a\tbbbbb\n山山\tc\n\nd\te" | str align -a center | is " a    bbbbb\n山山    c\n\nd   e"
  ["a\tb\tc" "ddd\teee" "f\t"] | str align -a right | is ['  a    b   c' 'ddd  eee' '  f  ']
  ['n;sum;id;note' '1;-1,200.50;7;x' '10;;v1;' "100;\e[1m5%\e[0m;8;a long one"] | str align -s ';' -a numbers
  | is ['  n        sum  id  note' '  1  -1,200.50  7   x' ' 10             v1  ' "100         \e[1m5%\e[0m  8   a long one"]
  {t: "a\t1\nb\t100"} | str align -a right t | is {t: " a    1\n b  100"}
  fails { 'a' | str align '=' -a right } 'delimiter cannot be given'
}

def "test a result over the size limit" [] {
  fails { 1..10000 | each {|_| 'a' } | str join "\n" | str pad 100000 } '256 MiB'
  fails { 1..10000 | each {|_| "a\t" } | str join | str expand-tabs -s 100000 } '256 MiB'
  fails { 1..10000 | each {|_| '=' } | append $"('' | fill -w 100000)=" | str align '=' } '256 MiB'
}

def "test indent --all" [] {
  "a\r\n\r\n \r\nb\r\n" | str indent '# ' --all | is "# a\r\n#\r\n# \r\n# b\r\n"
  [a '' null] | str indent "\e[2m> \e[0m" --all | is ["\e[2m> \e[0ma" "\e[2m>\e[0m" null]
  "a\n\nb" | str indent '  ' --all | is "  a\n\n  b"
}
