/** Published plugins for older releases, each with pipelines and their expected values. */

export const PUBLISHED: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  "nu_plugin_formats@0.93.0": {
    '"[a]\\nb=1" | from ini': "{a: {b: '1'}}",
    '"[a]\\nb=1" | as-file | from ini': "{a: {b: '1'}}",
    "^$nu.current-exe -n -c \"print '[a]' b=1\" | from ini": "{a: {b: '1'}}",
  },
  "nu_plugin_semver@0.3.0": {
    "'1.2.3' | semver bump minor | to json": "'\"1.3.0\"'",
    "'1.2.3' | semver match-req '^1.1'": "true",
  },
  "nu_plugin_ulid@0.5.0": {
    "2030-01-01T00:00:00Z | random ulid -0": "'01Q3DCBD000000000000000000'",
    "'01Q3DCBD000000000000000011' | parse ulid | get timestamp": "2030-01-01T00:00:00Z",
  },
  "nu_plugin_units@0.1.2": {
    "units -c length -u kilometres -v 1 | where unit == metres | get 0.value": "1000.0",
  },
  "nu_plugin_inc@0.98.0": {
    "{v: [1.2.3]} | inc v.0 --minor": "{v: ['1.3.0']}",
  },
  "nu_plugin_formats@0.98.0": {
    '"[a]\\nb=1" | from ini': "{a: {b: '1'}}",
    'untyped ("[a]\\nb=1" | into binary) | from ini': "{a: {b: '1'}}",
    "{when: 2030-01-01T00:00:00Z, data: 0x[00 ff]} | to plist | from plist":
      "{when: 2030-01-01T00:00:00Z, data: 0x[00 ff]}",
  },
  "nu_plugin_ulid@0.7.0": {
    "2030-01-01T00:00:00Z | random ulid -0": "'01Q3DCBD000000000000000000'",
    "'01Q3DCBD000000000000000011' | parse ulid": "{timestamp: 2030-01-01T00:00:00Z, random: '33'}",
  },
  "nu_plugin_json_path@0.13.0": {
    "{a: [{b: 1} {b: 2}]} | json path '$.a[*].b'": "[1 2]",
  },
  // Skim needs a terminal, so `check.ts` has its checks.
  "nu_plugin_skim@0.14.0": {},
  "nu_plugin_skim@0.16.0": {},
  "nu_plugin_highlight@1.4.7+0.105.1": {
    "'let a = 1;' | highlight rs | [($in | ansi strip) ($in =~ '38;')]": "['let a = 1;' true]",
  },
  "nu_plugin_semver@0.11.6": {
    "'1.2.3' | semver bump minor | to json": "'\"1.3.0\"'",
    "['1.10.0' '1.9.0'] | into semver | sort | each { get minor }": "[9 10]",
  },
  "nu_plugin_units@0.1.8": {
    "units -c length -u kilometres -v 1 | where unit == metres | get 0.value": "1000.0",
  },
};
