/** Runs the `def "test …"` commands of a *.test.nu file, and reports a result for each. */
import { readFileSync } from "node:fs";
import { quote } from "../../value/quote.ts";
import { createTempDirectory, runProgram } from "../nu.ts";

/** Printed to both stdout and stderr after each test, so that the output can be split by test. */
const END_MARKER = "<end of test>";

export function listNuTests(file: string): string[] {
  return readFileSync(file, "utf8").match(/(?<=^def ")test [^"]+(?=")/gm) ?? [];
}

/**
 * Runs a file's tests in the Nushell that `command` starts. Returns what each test printed, errors included, by its
 * name; a test passes if that is empty.
 *
 * The tests share one Nushell, because starting it with the plugins takes longer than most tests do. A failure ends
 * that Nushell, so a new one runs the remaining tests. Catching the error instead would lose its source excerpt on
 * older releases.
 */
export async function runNuTests(command: readonly string[], file: string): Promise<Map<string, string>> {
  const outputs = new Map<string, string>();
  const remaining = listNuTests(file);
  while (remaining.length > 0) {
    const calls = remaining.map((name) => `${name}; print -n '${END_MARKER}'; print -ne '${END_MARKER}'`);
    const script = [`source ${quote(file)}`, ...calls].join("\n");
    // A debug build of Nushell needs the larger stack for values at the nesting limit.
    const env = { SCRATCH: createTempDirectory(), RUST_MIN_STACK: String(2 ** 26) };
    const { code, stdout, stderr } = await runProgram([...command, "--commands", script], { env });

    const stdoutParts = stdout.split(END_MARKER);
    const stderrParts = stderr.split(END_MARKER);
    const finishedCount = stdoutParts.length - 1;
    const started = remaining.splice(0, finishedCount + 1);
    for (const [index, name] of started.entries()) {
      // The last test to start is also responsible for anything printed while Nushell exits.
      const isLast = index === started.length - 1;
      const end = isLast ? undefined : index + 1;
      const printed = [...stdoutParts.slice(index, end), ...stderrParts.slice(index, end)].join("");
      const hasFailed = isLast && (code !== 0 || index === finishedCount);
      outputs.set(name, hasFailed ? `${printed}Nushell exited with code ${code}` : printed);
    }
  }
  return outputs;
}
