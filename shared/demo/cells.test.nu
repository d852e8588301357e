# `cellsAt` and `updateCells`.
use ../testing/support/checks.nu *

const ROW = {name: Ann, '2024': 2.0, '7': null, pets: [{kind: cat} {kind: null} {kind: dog, age: 3}]}

def "test cellsAt gives one cell, or one for each row" [] {
  $ROW | demo cells '2024' | is [2.0]
  $ROW | demo cells pets.2.age | is [3]
  $ROW | demo cells pets.kind | is [cat null dog]
  $ROW | demo cells pets.age? | is [null null 3]
  [($ROW | demo cells pets.9?) ($ROW | demo cells name.first?) ($ROW | demo cells '7')] | is [[null] [null] [null]]
}

def "test a missing cell is the error that mapCommand gives" [] {
  fails { $ROW | demo cells nmae } 'did you mean' column_not_found
  fails { $ROW | demo cells pets.9 } row_not_found
  fails { [$ROW] | demo update {|| 1 } pets.age | first-error } 'pets.0' column_not_found
}

def "test updateCells changes each selected cell once, and nothing else" [] {
  [$ROW] | demo update {|| $in + '!' } name name pets.kind absent? '7'
  | is [{name: Ann!, '2024': 2.0, '7': null, pets: [{kind: cat!} {kind: null} {kind: dog!, age: 3}]}]
  [{b: 1, '2': 2, __proto__: 3}] | demo update {|| $in * 2 } '2' __proto__ | is [{b: 1, '2': 4, __proto__: 6}]
  [$ROW] | demo update {|| length } pets.kind pets | get pets | is [3]
  [{a: 1}] | demo update {|| insert b 2 } | is [{a: 1, b: 2}]
}

def "test a path may ignore case" [] {
  if not (since 105) { return }
  let path = ([{value: NAME, insensitive: true}] | into cell-path)
  $ROW | demo cells $path | is [Ann]
  [{name: a}] | demo update {|| $in + '!' } $path name | is [{name: a!}]
}
