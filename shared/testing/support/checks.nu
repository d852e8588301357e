# Assertions for the *.test.nu files. `use std assert` is the spelling of `std/assert` that 0.98 knows too.
use std assert

# Equal in type and column order as well: `==` takes 2 for 2.0.
export def is [expected] {
  let actual = $in
  let span = (metadata $expected).span
  let got = ($actual | to nuon)
  assert ($got == ($expected | to nuon)) --error-label {text: $"got ($got)", span: $span}
}

# The closure must fail, with all of these words in its error.
export def fails [body: closure, ...words: string] {
  let span = (metadata $body).span
  let message = (try { let got = (do $body | to nuon); $"no error, but ($got)" } catch {|error| $error.debug })
  for word in $words {
    let holds = (not ($message | str starts-with "no error")) and ($message | str contains $word)
    assert $holds --error-label {text: $"expected ($word) in: ($message)", span: $span}
  }
}

# Raises the first error among a stream's items, which releases up to 0.107 would keep as a value.
export def first-error [] { each {|item| $item } | to json }

# Hides a value's type from the parser, which would refuse some mistakes before a plugin could see them.
export def untyped [value] { $value }

# Whether this Nushell is 0.MINOR or later.
export def since [minor: int] {
  let parts = ((version).version | split row '.')
  ($parts.0 | into int) > 0 or ($parts.1 | into int) >= $minor
}

# The bytes as a byte stream of unknown type, as a file gives them.
export def as-file [] {
  let bytes = $in
  let path = ($env.SCRATCH | path join (random uuid))
  $bytes | save --raw $path
  open --raw $path
}
