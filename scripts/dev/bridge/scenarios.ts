/**
 * What `record.ts` runs. A scenario should give the same messages on every release, apart from their format. A range or
 * a cell path stands wherever a value can, because only those need translation.
 */

export interface Scenario {
  /** The first minor release that can run it. */
  readonly since?: number;
  /** The kinds of message to keep. */
  readonly kinds: RegExp;
  readonly code: string;
  /** Whether the code is typed at a prompt and followed by Tab, instead of run. */
  readonly isCompleted?: boolean;
}

const CONFIGURATION = `let range = 1..2; let closure = {|| $range }
  $env.config = {
    buffer_editor: vi, color_config: {int: $closure}, explore: {own: $range}, plugins: {sampler: $range}
    completions: {external: {completer: $closure}}, datetime_format: {normal: '%F', table: '%T'}
    hooks: {
      pre_prompt: [$closure], pre_execution: [$closure], env_change: {PWD: [$closure]}
      display_output: $closure, command_not_found: $closure
    }
    keybindings: [{name: own, modifier: alt, keycode: char_u, mode: emacs, event: {send: enter}}]
    menus: [{name: own, marker: '>', only_buffer_difference: false, type: {layout: list}, style: {}, source: $closure}]
    plugin_gc: {plugins: {sampler: {enabled: false, stop_after: 1sec}}}
    show_banner: false, table: {abbreviated_row_count: 9, mode: heavy}, use_ansi_coloring: false
  }`;

export const SCENARIOS: Readonly<Record<string, Scenario>> = {
  values: { kinds: /PipelineData/, code: "sampler values" },
  arguments: { kinds: /Run/, code: "let range = 3..1; {|| $range } | sampler show [1..2] --cell a.0?" },
  "list stream": { kinds: /Run|Data/, code: "[1..2] | each {|it| $it } | sampler echo | length" },
  "byte stream": { kinds: /Run|Data/, code: "'a' | save file; open --raw file | sampler echo | lines | length" },
  ls: { kinds: /Run|PipelineData/, code: "ls | where name == none | sampler echo | length" },
  "own metadata": {
    since: 109,
    kinds: /Run|PipelineData/,
    code: "1 | metadata set {|| merge {own: 1..2} } | sampler echo",
  },
  error: { kinds: /Error/, code: "try { sampler fail }" },
  closure: { kinds: /EngineCall/, code: "let range = 3..1; 1..2 | sampler apply {|_| $range } 2..3" },
  "built-in": { since: 96, kinds: /Decl|Identifier/, code: "{a: 1..2} | sampler run get $.a" },
  "new variable": { kinds: /AddEnvVar/, code: "sampler ask set" },
  variables: { kinds: /EngineCall/, code: "$env.SAMPLE = 1..2; sampler ask variables" },
  "compiled code": { since: 110, kinds: /EngineCall/, code: "sampler ask code {|| 1 }" },
  index: { kinds: /FollowPath|PipelineData/, code: "(sampler box 5).2" },
  column: { kinds: /FollowPath/, code: "(sampler box 5).name" },
  operator: { kinds: /Operation/, code: "def add [left] { $left + 1..2 }; add (sampler box 5)" },
  saving: { since: 108, kinds: /Save|Ok/, code: "sampler box 5 | save box" },
  configuration: { kinds: /Config/, code: `${CONFIGURATION}; sampler ask precision` },
  defaults: { since: 116, kinds: /Response Config/, code: "sampler ask precision" },
  completion: {
    since: 109,
    kinds: /Completion/,
    code: "sampler show [$nu.a ...$nu.b] {c: $nu.c, ...$nu.d} [[$nu.e]; [$nu.f]] $nu.g..$nu.h..$nu.i ...$nu.j --cell k.0? ",
    isCompleted: true,
  },
  syntax: {
    since: 109,
    kinds: /GetCompletion/,
    code: "sampler syntax ^a $nu.a ...$nu.b then echo $nu.c when not $nu.d == $nu.e taking [i = $.i] among {_ if $nu.h => $nu.j} last 1 $nu.k --flag ",
    isCompleted: true,
  },
};
