/**
 * Generates the command reference at the end of each plugin's page, from what Nushell reports about the built
 * executable. `write.ts` writes the pages, and `docs.test.ts` checks that they are up to date.
 */
import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { GROUPS } from "../../../plugins/str-tools/groups.ts";
import { pluginName } from "../../../shared/build/folder.ts";
import { defaultNu, runScript } from "../../../shared/testing/nu.ts";
import { bundledPlugins, ROOT } from "../../bundled-plugins.ts";

/** Each plugin's page, which is named after its directory, and the name of its executable. */
export const PAGES: Readonly<Record<string, string>> = Object.fromEntries(
  bundledPlugins().map((folder) => [`docs/${basename(folder)}.md`, `nu_plugin_${pluginName(folder)}`]),
);

/** The pages that have enough commands to be grouped by task. */
const GROUPS_BY_PAGE: Readonly<Record<string, typeof GROUPS>> = { "docs/str-tools.md": GROUPS };

const GENERATED_MARKER = "<!-- `make docs` writes the rest of this page from the commands' declarations. -->";

interface Parameter {
  readonly name: string | null;
  readonly role: "input" | "output" | "positional" | "rest" | "switch" | "named";
  readonly type: string | null;
  readonly optional: boolean;
  readonly short: string | null;
  readonly description: string | null;
  readonly defaultValue: string;
}

interface CommandInfo {
  readonly name: string;
  readonly description: string;
  readonly extra_description: string;
  readonly signatures: readonly (readonly Parameter[])[];
  readonly examples: readonly { description: string; example: string; result: string }[];
}

/** Lists the plugin's commands as JSON. `to nuon` does not escape line feeds, which would break a `# =>` comment. */
const LIST_COMMANDS = String.raw`
  def to-one-line [] { to nuon | str replace --all "\n" '\n' }
  scope commands | where type == plugin | sort-by name
  | select name description extra_description signatures examples
  | update examples {|command| $command.examples | each {|it| $it | update result ($it.result | to-one-line) } }
  | update signatures {|command| $command.signatures | values | each {|signature| $signature | each {|it| {
      name: $it.parameter_name, role: $it.parameter_type, type: $it.syntax_shape, optional: $it.is_optional,
      short: $it.short_flag, description: $it.description, defaultValue: ($it.parameter_default | to-one-line)
  } } } } | to json`;

function renderCommand({ name, description, extra_description, signatures, examples }: CommandInfo): string {
  const [first = []] = signatures;
  const typeOf = (signature: readonly Parameter[], role: string): string =>
    signature.find((it) => it.role === role)?.type ?? "";
  const isElementWise = first.some(({ role, type }) => role === "rest" && type === "cell-path");
  // Omit the list, record and table signatures, which the core adds to every element-wise command.
  const inputs = signatures
    .map((it) => typeOf(it, "input"))
    .filter((type) => !isElementWise || !/^(any|record|table.*|list<.*)$/.test(type));
  const mainSignature = signatures.find((it) => typeOf(it, "input") === inputs[0]) ?? first;
  const rows = first.flatMap(({ name, role, type, optional, short, description, defaultValue }) => {
    if (role === "rest" && !isElementWise) return `| \`...${name}: ${type}\` | ${description} |`;
    if (role !== "positional" && role !== "named" && role !== "switch") return [];
    const syntax = role === "positional" ? `${name}${optional ? "?" : ""}` : `--${name}${short ? ` (-${short})` : ""}`;
    const typeAndDefault = `${type ? `: ${type}` : ""}${defaultValue === "null" ? "" : ` = ${defaultValue}`}`;
    return name === "help" ? [] : `| \`${syntax}${typeAndDefault}\` | ${description} |`;
  });
  const code = examples.map(
    ({ description, example, result }) => `# ${description}\n${example}${result === "null" ? "" : `\n# => ${result}`}`,
  );
  return [
    `### \`${name}\``,
    `${description}. ${extra_description}`.trim(),
    `${inputs.map((type) => `\`${type}\``).join(", ")} → \`${typeOf(mainSignature, "output")}\`${isElementWise ? "; also lists, streams and cell paths" : ""}`,
    ...(rows.length > 0 ? [["| Parameter | Meaning |", "|---|---|", ...rows].join("\n")] : []),
    `\`\`\`nu\n${code.join("\n")}\n\`\`\``,
  ].join("\n\n");
}

/** Renders an index, followed by each group of commands under its own heading. */
function renderGroups(groups: typeof GROUPS, commands: readonly CommandInfo[]): string[] {
  const tasks = Object.entries(groups).map(([task, members]) => ({
    task,
    members: commands.filter(({ name }) => members.some((member) => member.name === name)),
  }));
  const index = tasks.map(({ task, members }) => {
    const names = members.map(({ name }) => `\`${name}\``).join(", ");
    return `| [${task}](#${task.toLowerCase().replaceAll(" ", "-")}) | ${names} |`;
  });
  return [
    ["| Task | Commands |", "|---|---|", ...index].join("\n"),
    ...tasks.flatMap(({ task, members }) => [`### ${task}`, ...members.map((member) => `#${renderCommand(member)}`)]),
  ];
}

/**
 * Returns the page with its reference regenerated. `nu` must be the pinned release: others print some values
 * differently.
 */
export async function currentPage(page: string, nu: string = defaultNu()): Promise<string> {
  const executable = join(ROOT, "dist", `${PAGES[page]}${process.platform === "win32" ? ".exe" : ""}`);
  const commands = JSON.parse(await runScript(nu, [executable], LIST_COMMANDS)) as CommandInfo[];
  const text = existsSync(join(ROOT, page)) ? readFileSync(join(ROOT, page), "utf8") : `# \`${PAGES[page]}\``;
  const [introduction = ""] = text.split(GENERATED_MARKER);
  const groups = GROUPS_BY_PAGE[page];
  const parts = groups ? renderGroups(groups, commands) : commands.map(renderCommand);
  return `${introduction.trimEnd()}\n\n${GENERATED_MARKER}\n\n## Commands\n\n${parts.join("\n\n")}\n`;
}
