/**
 * `make check-releases`: checks the table in `shared/protocol/releases.ts` against the source of every Nushell release.
 * For a release that is newer than the table, it prints the changes to the serialized types, and fails.
 *
 * `rust-parser.ts` reads the types in a source file, `schema.ts` selects and compares those that plugin messages use,
 * and `table.ts` checks the table against them. Cargo only downloads the crates; nothing is compiled.
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { NEWEST_MINOR, OLDEST_MINOR } from "../../../shared/protocol/releases.ts";
import { crateSources, latestVersion, resolveVersion } from "../cargo.ts";
import { diffSchemas, parseSchema, type Schema } from "./schema.ts";
import { findDisagreements } from "./table.ts";

const CRATES = ["nu-protocol", "nu-plugin-protocol"];
const TEST_FILE = /\/(tests?|test_\w+)(\.rs$|\/)/;

function loadSchema(version: string): Schema {
  const sources: Record<string, string> = {};
  for (const crate of CRATES) {
    const directory = join(crateSources(crate, version), "src");
    for (const file of new Bun.Glob("**/*.rs").scanSync(directory)) {
      const name = `${crate}/${file.replaceAll("\\", "/")}`;
      if (!TEST_FILE.test(name)) sources[name] = readFileSync(join(directory, file), "utf8");
    }
  }
  return parseSchema(sources);
}

function printIndented(heading: string, lines: readonly string[]): void {
  console.log([heading, ...lines].join("\n").replaceAll("\n", "\n  "));
}

/** Returns whether the table is correct and up to date. */
function checkReleases(): boolean {
  const latest = latestVersion("nu-protocol");
  const [major, latestMinor = 0] = latest.split(".").map(Number);
  if (major !== 0) throw new Error(`Nushell ${latest} is out, but the table can describe only 0.x releases`);

  let isCorrect = true;
  let previous: Schema = new Map();
  for (let minor = OLDEST_MINOR; minor <= Math.max(latestMinor, NEWEST_MINOR); minor++) {
    const version = resolveVersion("nu-protocol", `0.${minor}`);
    const schema = loadSchema(version);
    if (minor > NEWEST_MINOR) {
      const changes = diffSchemas(previous, schema);
      const summary = changes.length > 0 ? `Changes since 0.${minor - 1}:` : "No serialized type changed.";
      printIndented(`${version}: not in the table. ${summary}`, changes);
    } else {
      const disagreements = findDisagreements(minor, schema, previous);
      const verdict = disagreements.length > 0 ? "disagrees with the table:" : `ok (${schema.size} types)`;
      printIndented(`${version}: ${verdict}`, disagreements);
      if (disagreements.length > 0) isCorrect = false;
    }
    previous = schema;
  }

  if (!isCorrect) console.error("\nThe table in shared/protocol/releases.ts disagrees with Nushell's source.");
  if (latestMinor <= NEWEST_MINOR) return isCorrect;
  console.error(
    `\nNEWEST_MINOR is ${NEWEST_MINOR}, but Nushell ${latest} is out. See the checklist in docs/releases.md.`,
  );
  return false;
}

try {
  process.exitCode = checkReleases() ? 0 : 1;
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 2;
}
