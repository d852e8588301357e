/**
 * `make check-releases`: checks the table in `shared/protocol/releases.ts` against the source of every Nushell release.
 * For a release that is newer than the table, it prints the changes to the serialized types, names the files that have
 * changed in the crates that start a plugin and connect to it, and fails.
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
/** A change in these, such as 0.116 moving the local socket, is in no serialized type, so a maintainer must read it. */
const TRANSPORT_CRATES = ["nu-plugin-core", "nu-plugin-engine"];
const TEST_FILE = /\/(tests?|test_\w+)(\.rs$|\/)/;

/** Returns the sources of the crates, without their tests, by file name. */
function loadSources(crates: readonly string[], version: string): Record<string, string> {
  const sources: Record<string, string> = {};
  for (const crate of crates) {
    const directory = join(crateSources(crate, version), "src");
    for (const file of new Bun.Glob("**/*.rs").scanSync(directory)) {
      const name = `${crate}/${file.replaceAll("\\", "/")}`;
      if (!TEST_FILE.test(name)) sources[name] = readFileSync(join(directory, file), "utf8");
    }
  }
  return sources;
}

function printTransportChanges(oldVersion: string, newVersion: string): void {
  for (const crate of TRANSPORT_CRATES) {
    const [before, after] = [loadSources([crate], oldVersion), loadSources([crate], newVersion)];
    const changed = Object.keys({ ...before, ...after }).filter((name) => before[name] !== after[name]);
    const directories = [oldVersion, newVersion].map((version) => join(crateSources(crate, version), "src"));
    if (changed.length > 0) printIndented(`Read \`diff -ru ${directories.join(" ")}\`:`, changed.sort());
  }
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
    const schema = parseSchema(loadSources(CRATES, version));
    if (minor > NEWEST_MINOR) {
      const changes = diffSchemas(previous, schema);
      const summary = changes.length > 0 ? `Changes since 0.${minor - 1}:` : "No serialized type changed.";
      printIndented(`${version}: not in the table. ${summary}`, changes);
      printTransportChanges(resolveVersion("nu-protocol", `0.${minor - 1}`), version);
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
    `\nNEWEST_MINOR is ${NEWEST_MINOR}, but Nushell ${latest} is out. See the checklist in docs/contributing.md.`,
  );
  return false;
}

try {
  process.exitCode = checkReleases() ? 0 : 1;
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 2;
}
