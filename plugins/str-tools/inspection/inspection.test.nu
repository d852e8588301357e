use ../../../shared/testing/support/checks.nu *

def repeated [count: int] { let text = $in; '' | fill -w $count -c x | str replace -a x $text }

def "test a long text streams the same items that a cell holds" [] {
  let text = ("\e[1mné\e[0m 東京\tb\u{8}b\r\n" | repeated 300)
  $text | str graphemes | is ([$text] | str graphemes).0
  $text | str words | is ([$text] | str words).0
  $text | as-file | str locate b -u cells | is ([$text] | str locate b -u cells).0
  $text | str inspect | last | is ([$text] | str inspect | get 0 | last)
  $text | metadata set --content-type a/b | str words | metadata | get content_type | is a/b
}

def "test a result over the size limit is streamed, but refused in a cell" [] {
  let text = ('abcdefghi ' | repeated 100_000)
  $text | str inspect | first | get names | is ['LATIN SMALL LETTER A']
  fails { {a: $text} | str inspect a } limit '256 MiB'
  let letters = ('aaaaaaaaaa' | repeated 900_000)
  $letters | str graphemes | first 2 | is [a a]
  $letters | str locate a | first 2 | is [0 1]
}
