# File formats, the order of columns, and starting programs.
use ../testing/support/checks.nu *

def "test a format writes what it is given" [] {
  {price: 2.0, rate: 0.5, rows: [[n]; [1]], none: null} | to demo-json | is '{"price":2,"rate":0.5,"rows":[{"n":1}],"none":null}'
  [{name: a, '2024': 1, '2023': 2}] | each {|row| $row } | to demo-json | is '[{"name":"a","2024":1,"2023":2}]'
  let years = [{name: 'in 2024', '2024': 2024, 'to 2023': [2023], '2023': {'9': 0.9, '0': '2024-01-01'}}]
  $years | to demo-json | from demo-json | is $years
  {__proto__: {a: 1}} | to demo-json | from demo-json | is {__proto__: {a: 1}}
  {size: 1kb} | to demo-packed | from demo-packed | is {size: 1000}
  1 | to demo-json | metadata | get content_type | is application/x-demo
}

def "test a format rejects what it would lose, and names the cell" [] {
  fails { {files: [{size: 1kb}]} | to demo-json } 'files.0.size' filesize 'into int' lossy
  fails { {'a b': 9007199254740993} | to demo-json } 'a b' '9007199254740993'
  for value in [1sec 2030-01-01 0x[01] 1..2 $.a {|| 1 } inf] { fails { {it: $value} | to demo-json } 'the cell it' }
  fails { {a: null} | to demo-packed } 'the cell a' 'null'
  fails { '{"id": 9007199254740993}' | from demo-json } 'the cell id' rounded
  fails { '["\ud800"]' | from demo-json } 'the cell 0' surrogate
  fails { [1] | each {|| error make {msg: upstream} } | to demo-json } upstream
}

def "test a parser error is reported as invalid input" [] {
  fails { '{"a":' | from demo-json } 'Cannot read this as demo-json' invalid_format
}

def "test open and save use the commands of a format" [] {
  let path = ($env.SCRATCH | path join it.demo-json)
  {a: é} | save $path
  open $path | is {a: é}
  0x[ef bb bf 5b 31 5d] | as-file | from demo-json | is [1]
}

def "test a format reads its file from a variable, whether Nushell took it for text or not" [] {
  for bytes in [0x[ef bb bf 5b 31 5d] 0x[ff fe 5b 00 31 00 5d 00]] {
    let contents = ($bytes | as-file)
    $contents | from demo-json | is [1]
  }
  let text = (0x[ef bb bf] | as-file)
  $text | from demo-rows | get byte | is [239 187 191]
  fails { 0x[5b e9 5d] | as-file | from demo-json } UTF-8 decode
}

def "test a binary format is encoded once, however it is saved" [] {
  let path = ($env.SCRATCH | path join it.demo-rows)
  let rows = [[byte]; [200] [65]]
  let bytes = ($rows | to demo-rows)
  for write in [{|| $rows | save -f $path } {|| $rows | to demo-rows | save -f $path } {|| $bytes | save -f $path }] {
    do $write
    open --raw $path | into binary | is 0x[c8 41]
  }
  open $path | reverse | to demo-rows | save -f $path
  open --raw $path | into binary | is 0x[41 c8]
  [] | to demo-rows | save -f $path
  open $path | is []
  fails { $bytes | to demo-rows } 'it is binary'
}

def "test a file can be opened, changed and saved in one pipeline" [] {
  let path = ($env.SCRATCH | path join it.demo-packed)
  {a: 1} | save $path
  open $path | update a 2 | save -f $path
  open $path | is {a: 2}
}

def "test the commands of a format take flags" [] {
  [1] | to demo-json --indent 1 | is "[\n 1\n]"
  "; note\n1" | from demo-lines --comment ';' | is [1]
}

def "test parse can stream rows" [] {
  0x[02 03] | from demo-rows --cycle | first 3 | get byte | is [2 3 2]
  fails { 0x[00] | from demo-rows | length } 'row 0 as demo-rows' 'a zero byte' invalid_format
  fails { 0x[02 00] | from demo-rows | first-error } 'row 1 as demo-rows' 'a zero byte'
  fails { 0x[02 01 03] | from demo-rows | first-error } 'row 1' 'the cell byte' lossy
  0x[02 01 03] | from demo-rows | skip 2 | is [{byte: 3}]
}

def "test lines are decoded, split and numbered" [] {
  let expected = [[text number]; [é 1] ['' 2] ["a\u{2028}b" 3] [last 4]]
  "é\r\n\na\u{2028}b\rlast" | demo lines | is $expected
  "\u{feff}é\r\n\r\na\u{2028}b\r\nlast\r\n" | as-file | demo lines | is $expected
  0x[ff fe 61 00 0d 00 0a 00 62 00] | demo lines | get text | is [a b]
  '' | as-file | demo lines | is []
  demo yes | demo lines | skip 2 | first | is {text: y, number: 3}
  0x[61 0a 62 0a e9 0a] | as-file | demo lines | first 2 | get text | is [a b]
  fails { 0x[61 0a 62 0a e9 0a] | as-file | demo lines | first-error } 'UTF-8, in line 3' decode invalid_text
}

def "test a line format streams both ways" [] {
  1.. | each {|n| {n: $n} } | to demo-lines | from demo-lines | first 2 | is [{n: 1} {n: 2}]
  "# note\n\n  \n{\"b\":1,\"2\":null}\r\nnull" | from demo-lines | is [{b: 1, '2': null} null]
  {a: 1} | to demo-lines | is "{\"a\":1}\n"
  [] | to demo-lines | metadata | get content_type | is application/x-demo-lines
  let path = ($env.SCRATCH | path join it.demo-lines)
  [{a: é} {a: 2}] | save $path
  try { open $path | where a != 2 | save --force $path }
  open $path | first | is {a: é}
}

def "test a line format names the bad line, and goes on" [] {
  let text = "1\n\n{oops\n9007199254740993\n2"
  $text | from demo-lines | each {|n| try { $n + 0 } catch { 'bad' } } | is [1 bad bad 2]
  fails { $text | from demo-lines | first-error } 'line 3 as demo-lines' '{oops' invalid_format
  fails { $text | from demo-lines | skip 2 | first-error } 'line 4' rounded lossy
}

def "test a line format rejects a row that it could not read back" [] {
  fails { [{a: 1} {size: 1kb}] | to demo-lines | collect } 'row 1' 'the cell size' lossy
  fails { [a "b\nc"] | to demo-lines | collect } 'row 1' 'more than one line'
  fails { [' '] | to demo-lines | collect } 'row 0' 'a blank line'
  ["a\n" "b\r\n" c] | to demo-lines | is "a\nb\r\nc\n"
}

def "test a spread keeps the order of columns" [] {
  {name: a, '2024': 1, '2023': 2} | demo widen | is {id: 0, name: a, '2024': 1, '2023': 2, columns: [name '2024' '2023']}
}

def "test a program starts as the caller would start it" [] {
  # The plugin starts before anything below has changed.
  1 | demo double | ignore
  cd $env.SCRATCH
  $env.PATH = [($nu.current-exe | path dirname)]
  $env.COUNT = 3
  $env.PARTS = [a b]
  $env.ENV_CONVERSIONS = {PARTS: {to_string: {|parts| $parts | str join + }}}
  $env.TABLE = {not: text}
  let program = ($nu.current-exe | path basename)
  let script = '[(pwd | path basename) $env.COUNT $env.PARTS $env.TABLE? "$(a) b"] | to nuon'
  demo start $program '-n' '-c' $script | decode | from nuon | is [($env.SCRATCH | path basename) '3' a+b null '$(a) b']
  fails { demo start no-such-program } 'Cannot start' no-such-program
}
