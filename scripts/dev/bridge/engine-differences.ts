/** The known reasons why an example of an official plugin gives another result on another Nushell release. */

interface EngineDifference {
  readonly appliesTo: (minor: number) => boolean;
  readonly pipeline: RegExp;
  readonly result: RegExp;
}

const DIFFERENCES: readonly EngineDifference[] = [
  // The example uses a flag that the engine's own command does not have yet.
  {
    appliesTo: (minor) => minor < 107,
    pipeline: /seq date .*--periods/,
    result: /^parse error: .*`seq date` command doesn't have flag/,
  },
  // The engine compiles `and` and `or` to a branch on a bool, so the operator never reaches the plugin.
  { appliesTo: (minor) => minor < 107, pipeline: /\) (?:and|or) \(/, result: /^error: TypeMismatch.*expected bool/ },
  // `let` enforces the custom type that these commands declare, which the bridge must keep, and they return another.
  {
    appliesTo: (minor) => minor >= 114,
    pipeline: /^let result = .*\bpolars (?:save|when)\b/,
    result: /^error: .*expected \S+, got /,
  },
];

export function isEngineDifference(pipeline: string, result: string, minor: number): boolean {
  return DIFFERENCES.some(
    (known) => known.appliesTo(minor) && known.pipeline.test(pipeline) && known.result.test(result),
  );
}
