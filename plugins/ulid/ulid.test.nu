use std assert
use ../../shared/testing/support/checks.nu *

const EPOCH = 1970-01-01T00:00:00Z
const WHEN = 2030-01-01T00:00:00Z
const ID = '01Q3DCBD0004HMASW9NF6YY093'
const LAST = '7ZZZZZZZZZZZZZZZZZZZZZZZZZ'

def "test random ulid accepts the seven input types of the Rust plugin" [] {
  let start = (date now) - 1ms
  for id in [(random ulid) ({random: '7'} | random ulid) ({random: 7} | random ulid)] {
    let made = ($id | parse ulid).timestamp
    assert ($start <= $made and $made <= (date now))
  }
  {random: '+007'} | random ulid | parse ulid | get random | is '7'
  $WHEN | random ulid | parse ulid | get timestamp | is $WHEN
  {timestamp: $WHEN} | random ulid -1 | is '01Q3DCBD00ZZZZZZZZZZZZZZZZ'
  {timestamp: $WHEN, random: 32} | random ulid | is '01Q3DCBD000000000000000010'
  {timestamp: $WHEN, random: '5373003642731685151011'} | random ulid | is $ID
  {timestamp: $WHEN, random: 'unread'} | random ulid -0 | is '01Q3DCBD000000000000000000'
}

def "test random ulid ignores the counter or row of a closure" [] {
  1..3 | each { random ulid } | uniq | length | is 3
  [[name]; [a] [b]] | insert id { random ulid } | get id | ulid validate | is [true true]
  fails { 1893456000 | random ulid } 'into datetime'
  fails { untyped '2030-01-01' | random ulid } 'found string' 'null | random ulid'
  fails { {Timestamp: $WHEN} | random ulid } Timestamp rename
  fails { {RANDOM: 1} | random ulid } RANDOM nu_plugin_ulid::invalid_column
}

def "test an int is a timestamp only with the unix-ms flag" [] {
  [1893456000001 {timestamp: 1893456000001}] | random ulid -0 --unix-ms | uniq | is ['01Q3DCBD010000000000000000']
  [0 $WHEN] | random ulid -0 --unix-ms | parse ulid | get timestamp | is [$EPOCH $WHEN]
  fails { 1893456000001 | random ulid } '--unix-ms'
  fails { {timestamp: 5} | random ulid } '--unix-ms'
  fails { -1 | random ulid --unix-ms } '1970'
  fails { 9223372036854775807 | random ulid --unix-ms } '10889'
  # The conversion that the error suggests for seconds.
  1893456000 | into string | into datetime --format '%s' | random ulid | parse ulid | get timestamp | is $WHEN
}

def "test the parent command lists its subcommands" [] {
  ulid | ansi strip | str contains 'ulid bounds' | is true
}

def "test commands accept lists, streams and cell paths" [] {
  [$WHEN {timestamp: $WHEN}] | random ulid -0 | uniq | is ['01Q3DCBD000000000000000000']
  [[at]; [$WHEN] [null]] | each {|row| $row } | random ulid -0 at | get at | is ['01Q3DCBD000000000000000000' null]
  let table = [[id n]; [$ID 1]]
  $table | ulid to-bytes id | ulid from-bytes id | ulid to-uuid id | ulid from-uuid id | ulid normalize id | is $table
  $table | parse ulid id | random ulid id | is $table
  $ID | ulid to-bytes | as-file | ulid from-bytes | is $ID
  $"\u{feff}($ID)\r\n" | as-file | parse ulid | get timestamp | is $WHEN
}

def "test timestamps are floored to the millisecond and checked for range" [] {
  $EPOCH | random ulid -0 | is '00000000000000000000000000'
  ulid stream 1 --at $EPOCH | parse ulid | get 0.timestamp | is $EPOCH
  2030-01-01T00:00:00.000999999Z | random ulid | parse ulid | get timestamp | is $WHEN
  for date in [2030-01-01T05:30:00+05:30 2029-12-31T16:00:00-08:00] { $date | random ulid | parse ulid | get timestamp | is $WHEN }
  9999-12-31T23:59:59.999Z | random ulid | ulid inspect | get unix_ms | is 253402300799999
  $LAST | parse ulid | random ulid | is $LAST
  $LAST | parse ulid | get timestamp | format date '%Y-%m-%d %T%.3f' | is '+10889-08-02 05:31:50.655'
  fails { ($LAST | parse ulid).timestamp + 1ms | random ulid } '10889'
  for date in [1969-12-31T23:59:59.999999999Z 1970-01-01T00:30:00+01:00 0001-01-01T00:00:00Z] {
    fails { $date | random ulid } '1970'
    fails { ulid stream --at $date | first } '1970'
    fails { ulid bounds $date } '1970'
  }
  fails { {timestamp: today, random: 1} | random ulid } 'into datetime'
}

def "test the random part keeps all 80 bits and rejects other values" [] {
  for random in ['9007199254740993' '9223372036854775807' '1208925819614629174706175'] {
    {random: $random} | random ulid | parse ulid | get random | is $random
  }
  {random: 9007199254740993} | random ulid | parse ulid | get random | is '9007199254740993'
  for random in [-1 '-1' '' ' 1' '0x10' '1e3' '١' '1208925819614629174706176' 1.0 null [1]] {
    fails { {random: $random} | random ulid } nu_plugin_ulid::invalid_int
  }
  fails { random ulid -0 -1 } nu_plugin_ulid::incompatible_args
}

def "test parsing ignores case and white space and explains invalid input" [] {
  " \t01q3dcbd0004hmasw9nf6yy093\n" | parse ulid | random ulid | is $ID
  [$ID $" ($ID)" $"($ID)0" 'O1Q3DCBD0004HMASW9NF6YY093'] | ulid validate | is [true false false false]
  ['OIQ3DCBD00-04HMASW9NF6YY093' '01Q3DCBD0004HMASW9NF6YY09U'] | ulid validate --lenient | is [true false]
  fails { '01Q3DCBD0O04HMASW9NF6YY093' | parse ulid } 'position 10' '--lenient' nu_plugin_ulid::invalid_ulid
  fails { '80000000000000000000000000' | ulid normalize } overflow
  fails { '01Q3DCBD0004HMAſW9NF6YY093' | ulid normalize } U+017F
  fails { ' ' | parse ulid } blank
  fails { "0\u{0}1\u{0}" | parse ulid } decode
  fails { 'ABC' | ulid inspect } '26'
}

def "test a UUID in any form gets a suggestion of ulid from-uuid" [] {
  let uuid = '017F22E2-79b0-7cc3-98c4-dc0c0c07398f'
  let readers = [{|| parse ulid } {|| parse ulid --lenient } {|| ulid inspect } {|| ulid normalize } {|| ulid to-uuid } {|| ulid to-bytes }]
  for text in [$uuid $" ($uuid)\n" $"{($uuid)}" $"urn:uuid:($uuid)" ($uuid | str replace --all '-' '')] {
    for reader in $readers { fails { $text | do $reader } 'ulid from-uuid' nu_plugin_ulid::invalid_ulid }
  }
}

def "test lenient parsing is suggested only when it would succeed" [] {
  let suggests_lenient = {|text| try { $text | parse ulid; null } catch {|error| $error.debug | str contains 'lenient' } }
  ['OIQ3DCBD0004HMASW9NF6YY093' " 01Q3DCBD00-04HMASW9NF6YY093\n"] | each $suggests_lenient | is [true true]
  # Too short, a U after the O, an overflow, and a UUID.
  ['hello' 'O1Q3DCBD0004HMASW9NF6YY09U' '8OQ3DCBD0004HMASW9NF6YY093' '017f22e2-79b0-7cc3-98c4-dc0c0c07398f']
  | each $suggests_lenient | is [false false false false]
}

def "test conversion to and from UUIDs and bytes" [] {
  '00000000000000000000000001' | ulid inspect | select random_hex uuid | is {
    random_hex: '00000000000000000001', uuid: '00000000-0000-0000-0000-000000000001'
  }
  $LAST | ulid to-uuid --v7 | is 'ffffffff-ffff-7fff-bfff-ffffffffffff'
  let uuid = '01B8DAC5-b400-0123-4567-89abcdef0123'
  [$uuid $"{($uuid)}" $"URN:uuid:($uuid)" ($uuid | str replace --all '-' '')] | ulid from-uuid | uniq | is [$ID]
  for text in [$"{($uuid)" $"($uuid)0" ($uuid | str replace '-' '') $ID] { fails { $text | ulid from-uuid } 'Not a UUID' }
  $LAST | ulid to-uuid --v7 | ulid from-uuid --v7 | str substring 0..9 | is '7ZZZZZZZZZ'
  fails { 'c3a1f09e-77d2-4b61-9c05-5e8a2d41b7f3' | ulid from-uuid --v7 } 'version is 4' nu_plugin_ulid::invalid_uuid
  fails { 'c3a1f09e-77d2-7b61-cc05-5e8a2d41b7f3' | ulid from-uuid --v7 } variant
  fails { 0x[01] | ulid from-bytes } '16'
}

def "test monotonic ULIDs increase across calls" [] {
  let ids = ([(1..50 | each { random ulid -m }) (ulid stream 3000 -m) (random ulid -m)] | flatten)
  $ids | uniq | sort | is $ids
  ulid stream 3 -m --at 1999-01-01T00:00:00Z | parse ulid | get timestamp | uniq | is [1999-01-01T00:00:00Z]
  [2001-01-01T00:00:00Z 2001-01-01T00:00:00Z] | random ulid -m -0 | parse ulid | get random | is ['0' '1']
  fails { [2002-01-01T00:00:00Z 2002-01-01T00:00:00Z] | random ulid -m -1 } exhausted
}

def "test the monotonic sequence survives plugin garbage collection" [] {
  $env.config = {plugin_gc: {default: {enabled: true, stop_after: 10ms}}}
  for make in [{|| $WHEN | random ulid -m } {|| ulid stream 1 -m --at $WHEN | first }] {
    plugin stop ulid
    let parts = (1..3 | each {|_| sleep 150ms; do $make | str substring 0..20 })
    $parts | uniq | length | is 1
  }
}

def "test ulid stream and ulid bounds follow and validate their arguments" [] {
  ulid stream 0 | is []
  ulid stream 9223372036854775807 --lower | first 2 | all {|id| $id =~ '^[0-9a-z]{26}$' } | is true
  ulid stream 5000 | uniq | length | is 5000
  fails { ulid stream (-1) } negative
  ulid bounds $WHEN | is {min: '01Q3DCBD000000000000000000', max: '01Q3DCBD00ZZZZZZZZZZZZZZZZ'}
  fails { ulid bounds $WHEN 2029-01-01T00:00:00Z } before
}
