# The behaviour that the core gives every element-wise command.
use std assert
use ../../testing/support/checks.nu *

def "test a value, list, stream, record or table keeps its shape" [] {
  'four' | len | is 4
  [a bb] | len | is [1 2]
  [] | len | is []
  [a bb] | each {|it| $it } | len | is [1 2]
  {a: héllo, b: x} | len a | is {a: 6, b: x}
  [[a b]; [x yy]] | len a b | is [[a b]; [1 2]]
  [[a b]; [x yy]] | each {|row| $row } | len b | is [[a b]; [x 2]]
}

def "test the declared types let the parser accept every use of a result" [] {
  ('four' | len) + 1 | is 5
  [a bb] | len | math sum | is 3
  {a: x} | len a | get a | is 1
  [[a]; [x]] | len a | select a | where a > 0 | get a | is [1]
  [[a b]; [x y]] | each {|row| $row } | len a | reject b | is [[a]; [1]]
  {timestamp: 1970-01-01T00:00:00Z} | random ulid -0 timestamp | get timestamp | len | is 26
  {timestamp: 1970-01-01T00:00:00Z} | random ulid | str length | is 26
}

def "test cell paths select nested, quoted and optional cells" [] {
  {a: {b: [x yy]}} | len a.b.1 | is {a: {b: [x 2]}}
  {rows: [{a: x} {a: yy}]} | len rows.a | is {rows: [{a: 1} {a: 2}]}
  [[x yy]] | len 1 | is [[x 2]]
  {'a "b"\.c': x, '1': yy, 名: zzz} | len 'a "b"\.c' '1' 名 | is {'a "b"\.c': 1, '1': 2, 名: 3}
  [{a: x} {b: y}] | len a? | is [{a: 1} {b: y}]
  {a: [x]} | len a.5? | is {a: [x]}
  {a: x} | str indent '>' a a | is {a: '>x'}
  let column = 'a'
  {a: xyz} | len $column | is {a: 3}
  if (since 105) { {Name: xyz} | len name! | is {Name: 3} }
}

def "test cell paths that overlap change a cell once" [] {
  {b: xy} | len b b? | is {b: 2}
  fails { {a: x} | len b b? } column_not_found
  fails { {a: x} | len b? b } column_not_found
  {rows: [{a: x} {a: yy}]} | len rows.0.a rows.a | is {rows: [{a: 1} {a: 2}]}
  if (since 105) {
    {a: x, A: yy} | len a a! | is {a: 1, A: 2}
    {a: xy} | len a a! | is {a: 2}
    fails { {ı: x} | len I! } column_not_found
  }
}

def "test a repeated column fails only its own call or item" [] {
  let rows = ("name,note,note\na,b,c\nd,e,f" | from csv)
  fails { $rows | len name } note rename nu_evergreen::repeated_column
  fails { {a: x, deep: [{rows: $rows}]} | len a } rename
  fails { {a: x, body: {|| $rows }} | len a } rename
  fails { $rows | each {|row| $row } | len name | first-error } rename
  $rows | append {name: g} | each {|row| $row } | len name | skip 2 | is [{name: 1}]
  1..40 | par-each {|n| if $n mod 4 == 0 { try { $rows | len name } catch { 0 } } else { 'ab' | len } } | math sum | is 60
}

def "test errors suggest the column or flag that was meant" [] {
  fails { {Title: a} | len title } 'did you mean' Title
  fails { [[status]; [ok]] | len stauts } 'did you mean' status
  fails { demo flags -n x --user (untyped {name: a, tgas: []}) } 'did you mean' tgas
  fails { 'a' | str wrap 20 } '--width 20'
  fails { [a] | str wrap 20 } '--width 20'
  fails { 0x[61] | as-file | str wrap 20 } '--width 20'
  fails { 'a' | str wrap -w 5 20 } 'put `?` after it'
  fails { 'a' | str normalize nfd } '--form nfd'
}

def "test an error names its row or cell" [] {
  fails { [a 1] | len } '(row 1)'
  fails { [[name]; [a] [1984]] | len name } '(cell 1.name)'
  fails { [[name]; [a] [b] [1984]] | each {|row| $row } | len name | first-error } '(cell 2.name)'
  fails { {'a b': [{c: x} {c: 1}]} | len 'a b'.c } 'a b' '.1.c)'
  fails { [{a: x} {b: y}] | len a } 'Cannot find column' '(row 1)'
  fails { [[id]; [01Q3DCBD0004HMASW9NF6YY093] [nope]] | parse ulid id } 'Not a ULID' '(cell 1.id)'
  fails { [[a]; [x=1] [2]] | str align '=' a } '(cell 1.a)'
  try { untyped 1 | len } catch {|error| $error.msg } | is 'Expected string or binary, found int'
}

def "test some commands take every string of a record" [] {
  let row = {a: é, n: 2.0, none: null, bytes: 0x[c3a9], deep: {list: [é 1 {b: é}]}, é: 1kb}
  let plain = {a: e, n: 2.0, none: null, bytes: 0x[c3a9], deep: {list: [e 1 {b: e}]}, é: 1kb}
  $row | str unaccent | is $plain
  [$row é null] | str unaccent | is [$plain e null]
  [$row] | each {|it| $it } | str unaccent | is [$plain]
  $row | str unaccent a | is ($row | update a e)
  {a: "e\u{301}\u{200b}"} | str clean | str normalize | is {a: "\u{e9}"}
  fails { $row | str unaccent deep } 'found record'
  fails { [é 1] | str unaccent } 'found int'
}

def "test the strings of a column can depend on each other" [] {
  let table = [[a b]; [x=1 long=1] [null y=2] [yyy=3 z=3]]
  let aligned = [[a b]; ['x  =1' long=1] [null 'y   =2'] [yyy=3 'z   =3']]
  $table | str align '=' a b | is $aligned
  $table | each {|row| $row } | str align '=' a b a? | is $aligned
  {rows: $table} | str align '=' rows.a rows.b | is {rows: $aligned}
  [{a: 'x,1'} {} {a: 'yyy,2'}] | str align -s , a? | is [{a: 'x    1'} {} {a: 'yyy  2'}]
  {a: "x=1\nyy=2"} | str align '=' a | is {a: "x =1\nyy=2"}
}

def "test null stays null" [] {
  [a null] | len | is [1 null]
  [{a: null} {a: x} null] | len a | is [{a: null} {a: 1} null]
  {a: null} | len a.b | is {a: null}
  null | len | is null
}

def "test other cells come back as they were" [] {
  let row = {
    b: 1, '2': 2, __proto__: 3, big: 9223372036854775807, small: -9223372036854775808, whole: 2.0, size: 1kb,
    time: 3ns, when: 2024-01-02T03:04:05.123456789+05:30, range: 0..2..<10, bytes: 0x[00 ff], path: $.a.0?,
    marked: ("\u{feff}" + ('' | fill -w 300 -c a)), files: ('*.rs' | into glob), text: ab
  }
  $row | len text | is ($row | update text 2)
  {s: a, z: -0.0, n: NaN} | len s | $"($in.z) ($in.n)" | is $"(-0.0) (NaN)"
  {s: a, f: {|n| $n + 1 }} | len s | do $in.f 1 | is 2
}

def "test metadata is kept" [] {
  [a] | metadata set --content-type text/x-test | len | metadata | get content_type | is text/x-test
  [a] | each {|it| $it } | metadata set --content-type a/b | len | metadata | get content_type | is a/b
}

def "test streams stay streams" [] {
  1.. | each {|n| $"($n)" } | len | first 3 | is [1 1 1]
  ulid stream | ulid normalize | len | first 2 | is [26 26]
  # Around the edges of the flow-control windows.
  for count in [99 100 101 2000 2001 5000] { ulid stream $count | len | math sum | is ($count * 26) }
}

def "test concurrent calls do not interfere" [] {
  1..200 | par-each {|n| [a bb] | each {|it| $it } | len | math sum } | uniq | is [3]
}

def "test wrong input gives an error that names the cause" [] {
  fails { untyped 12 | len } 'found int' 'into string' nu_evergreen::type_mismatch
  fails { [a 1.5] | len } 'found float' 'into string'
  fails { [a [b]] | each {|it| $it } | len | first-error } 'found list'
  fails { {a: x} | len } 'name the columns'
  fails { 0x[00] | str indent a } decode
  fails { {a: x} | len nope } nope nu_evergreen::column_not_found
  fails { {a: [x]} | len a.1 } 'row 1'
  fails { 'text' | len a } nu_evergreen::column_not_found
  fails { 'a' | str pad 5 -a (untyped sideways) } 'left, right, center' '--alignment'
  fails { 'a' | str pad (untyped five) } 'Expected int'
  fails { [a b] | each {|it| if $it == b { error make {msg: upstream} } else { $it } } | len | first-error } upstream
  'ok' | len | is 2
}

def "test files in UTF-8 and UTF-16 are decoded, and invalid bytes are reported" [] {
  let text = "Café 東京 👍🏽\r\nx"
  let little = 0x[4300 6100 6600 e900 2000 7167 ac4e 2000 3dd8 4ddc 3cd8 fddf 0d00 0a00 7800]
  let big = 0x[0043 0061 0066 00e9 0020 6771 4eac 0020 d83d dc4d d83c dffd 000d 000a 0078]
  let plain = ($text | into binary)
  for bytes in [$plain (0x[efbbbf] | bytes add --end $plain) (0x[fffe] | bytes add --end $little) (0x[feff] | bytes add --end $big)] {
    $bytes | as-file | str normalize | is $text
    $bytes | as-file | len -g | is 11
    $bytes | len -g | is 11
    $bytes | as-file | str width | is 12
    $bytes | as-file | len | is ($bytes | bytes length)
  }
  0x[] | as-file | str dedent | is ''
  0x[efbbbf 61] | as-file | str reveal | is '\u{feff}a'
  0x[fffe 6100] | as-file | str inspect | get names.0.0 | is 'ZERO WIDTH NO-BREAK SPACE'
  fails { 0x[436166 e9 20] | as-file | str width } UTF-8 decode
  fails { 0x[fffe 6100 00d8] | as-file | str clean } UTF-16LE
  fails { 0x[fffe0000 61000000] | as-file | len -c } UTF-32
}

def "test a value over the nesting limit fails only its call or item" [] {
  def nested [depth] { 1..$depth | reduce --fold 0 {|_, inner| [$inner] } }
  # The record is the 400th level.
  let deepest = (nested 399)
  assert (({s: ab, deep: $deepest} | len s | get deep) == $deepest)
  fails { {s: ab, deep: (nested 400)} | len s } limit '400'
  fails { [1] | each {|_| {s: ab, deep: (nested 600)} } | len s | first-error } limit '400'
  fails { nested 600 | len } limit '400'
  fails { nested 600 | len a } limit '400'
  fails { nested 401 | demo echo } limit '400'
  fails { [1] | demo apply {|_| nested 401 } | first-error } limit '400'
  # Only that item fails.
  [a (nested 401) bb ccc] | each {|it| $it } | len | skip 2 | is [2 3]
}
