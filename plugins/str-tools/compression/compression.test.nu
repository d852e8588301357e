use std assert
use ../../../shared/testing/support/checks.nu *

def "test decompress reverses compress" [] {
  let texts = ['' "\u{feff}東京\u{fffd}\u{0}" null]
  $texts | str compress -q 11 -w 10 | str decompress -b | is $texts
  $texts | str compress -f -q 0 | str decompress -f | is $texts
  {a: x, b: y} | str compress -z a | str decompress -z a | is {a: x, b: y}
  'in a file' | as-file | str compress | as-file | str decompress | is 'in a file'
  1.. | each {|n| $'($n)' } | str compress | str decompress | first 2 | is ['1' '2']
}

def "test gzip" [] {
  [north "south\n"] | str compress -g | bytes collect | as-file | str decompress --gzip | is "northsouth\n"
}

def "test a file of any encoding is restored byte for byte" [] {
  for bytes in [0x[] 0x[efbbbf 61 0d0a] 0x[fffe 6100] 0x[feff 0061] 0x[63 e9 0a] 0x[fffe0000 61000000]] {
    $bytes | as-file | str compress | bytes decompress --brotli | is $bytes
    $bytes | as-file | bytes compress | as-file | bytes decompress | is $bytes
    [$bytes] | bytes compress --zlib | bytes decompress | is [$bytes]
    {a: $bytes} | bytes compress -f a | bytes decompress -f a | is {a: $bytes}
  }
  0x[fffe e900] | as-file | str compress | str decompress | is é
}

def "test gzip is recognised, and its checksum detects damage" [] {
  [('a' | str compress -g) ('b' | bytes compress) ('c' | str compress)] | str decompress | is [a b c]
  fails { 'abc' | bytes compress -q 0 | bytes replace 0x[616263] 0x[616264] | bytes decompress } 'data check'
  fails { 'some text' | str compress | bytes decompress } '--brotli'
}

def "test Brotli data that starts like gzip is still read" [] {
  let data = ('' | fill -w 140 -c a | str compress -w 24)
  $data | bytes starts-with 0x[1f 8b] | is true
  $data | str decompress | len | is 140
}

def "test compressed data that arrives as a string" [] {
  let data = (0x[4b 04 00] | as-file)
  $data | describe | is string
  [$data 0x[4b 04 00]] | str decompress -f | is [a a]
  $data | str decompress -f | is a
}

def "test Brotli is compatible with msgpackz" [] {
  'a' | str compress | from msgpackz | is 97
  97 | to msgpackz | str decompress | is a
}

def "test damaged data" [] {
  let whole = ('some text, some text' | str compress -z)
  fails { $whole | bytes at 0..9 | str decompress -z } 'zlib data is truncated'
  fails { 0x[] | str decompress } 'brotli data is truncated'
  fails { 0x[78 9c 4b 4c 4a 06 00 02 4d 01 28] | str decompress -z } corrupt 'data check'
  fails { 0x[ff ff ff] | str decompress } 'brotli data is corrupt' invalid_input
  fails { [$whole $whole] | bytes collect | str decompress -z } trailing $'offset ($whole | bytes length)'
  fails { $whole | str decompress -f } 'looks like zlib'
  fails { 0x[1f 8b 08 00] | str decompress -z } '--gzip'
  fails { 'some text' | str compress | str decompress -g } 'looks like brotli'
  fails { 'some text' | str compress -f | str decompress -g } 'looks like flate'
  fails { 0x[28 b5 2f fd 00] | str decompress -g } 'looks like zstd'
  fails { 'plain text' | str decompress -g } 'gzip data is corrupt'
  fails { 'a' | str compress -g | bytes add --end 0x[00 00 61] | str decompress -g } trailing
  fails { 0x[01 06 00 f9 ff ef bf bd ef bf 61] | str decompress -f } 'bytes decompress --flate' invalid_text
}

def "test invalid compression arguments" [] {
  fails { 'a' | str compress -b -z } 'Only one'
  fails { 0x[00] | str decompress -f -z } 'Only one'
  fails { 'a' | str compress -z -q 10 } '0 to 9'
  fails { 'a' | str compress -q -1 } '0 to 11'
  fails { 'a' | str compress -f -w 20 } 'only for brotli'
  fails { 'a' | str compress -w 25 } '10 to 24'
  fails { untyped 1 | str compress } 'into string'
  fails { untyped 1 | str decompress } binary 'found int'
}
