# Assertions for the *.test.nu files. The import is `use std assert` because 0.98 does not know `std/assert`.
use std assert

# Asserts that the input equals `expected`, in type and column order too. `==` would accept 2 for 2.0.
export def is [expected] {
  let actual = $in
  let span = (metadata $expected).span
  let actual_nuon = ($actual | to nuon)
  assert ($actual_nuon == ($expected | to nuon)) --error-label {text: $"got ($actual_nuon)", span: $span}
}

# Asserts that the closure fails with an error that contains all of the words. At least one word is required, so that
# an unrelated error, such as a misspelled command, cannot pass the test.
export def fails [body: closure, ...words: string] {
  let span = (metadata $body).span
  assert ($words | any {|word| $word != '' }) --error-label {text: "`fails` needs at least one word to look for in the error", span: $span}
  let message = (try { let result = (do $body | to nuon); $"no error, but ($result)" } catch {|error| $error.debug })
  for word in $words {
    let is_found = (not ($message | str starts-with "no error")) and ($message | str contains $word)
    assert $is_found --error-label {text: $"expected ($word) in: ($message)", span: $span}
  }
}

# Raises the first error among a stream's items. Releases up to 0.107 would keep that error as a value.
export def first-error [] { each {|item| $item } | to json }

# Hides a value's type from the parser, which would reject some mistakes before a plugin could see them.
export def untyped [value] { $value }

# Whether this Nushell is 0.MINOR or later.
export def since [minor: int] {
  let parts = ((version).version | split row '.')
  ($parts.0 | into int) > 0 or ($parts.1 | into int) >= $minor
}

# Turns the input into a byte stream of unknown type, as `open --raw` returns for a file.
export def as-file [] {
  let bytes = $in
  let path = ($env.SCRATCH | path join (random uuid))
  $bytes | save --raw $path
  open --raw $path
}
