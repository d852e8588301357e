/** The generated parts of the docs. They come from the built executables, as Nushell sees them. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { GROUPS } from "../../../plugins/str-tools/groups.ts";
import { defaultNu, runScript } from "../../../shared/testing/nu.ts";
import { ROOT } from "../../bundled-plugins.ts";

export const PAGES: Readonly<Record<string, string>> = {
  "docs/len.md": "nu_plugin_len",
  "docs/ulid.md": "nu_plugin_ulid",
  "docs/str-tools.md": "nu_plugin_str_tools",
  "docs/evergreen.md": "nu_plugin_evergreen",
};

/** The pages whose commands are too many for one heading. */
const GROUPED: Readonly<Record<string, typeof GROUPS>> = { "docs/str-tools.md": GROUPS };

const MARK = "<!-- `make docs` writes the rest of this page from the commands' declarations. -->";

interface Parameter {
  readonly name: string | null;
  readonly role: "input" | "output" | "positional" | "rest" | "switch" | "named";
  readonly type: string | null;
  readonly optional: boolean;
  readonly short: string | null;
  readonly description: string | null;
  readonly fallback: string;
}

interface Described {
  readonly name: string;
  readonly description: string;
  readonly extra_description: string;
  readonly signatures: readonly (readonly Parameter[])[];
  readonly examples: readonly { description: string; example: string; result: string }[];
}

/** `to nuon` leaves line feeds raw, which would break a one-line comment. */
const DESCRIBE = String.raw`
  def shown [] { to nuon | str replace --all "\n" '\n' }
  scope commands | where type == plugin | sort-by name
  | select name description extra_description signatures examples
  | update examples {|command| $command.examples | each {|it| $it | update result ($it.result | shown) } }
  | update signatures {|command| $command.signatures | values | each {|signature| $signature | each {|it| {
      name: $it.parameter_name, role: $it.parameter_type, type: $it.syntax_shape, optional: $it.is_optional,
      short: $it.short_flag, description: $it.description, fallback: ($it.parameter_default | shown)
  } } } } | to json`;

function section({ name, description, extra_description, signatures, examples }: Described): string {
  const [first = []] = signatures;
  const typeOf = (signature: readonly Parameter[], role: string): string =>
    signature.find((it) => it.role === role)?.type ?? "";
  const lifts = first.some(({ role, type }) => role === "rest" && type === "cell-path");
  // The forms that the core adds are the same for every command.
  const inputs = signatures
    .map((it) => typeOf(it, "input"))
    .filter((type) => !lifts || !/^(any|record|table.*|list<.*)$/.test(type));
  const own = signatures.find((it) => typeOf(it, "input") === inputs[0]) ?? first;
  const rows = first.flatMap(({ name, role, type, optional, short, description, fallback }) => {
    if (role === "rest" && !lifts) return `| \`...${name}: ${type}\` | ${description} |`;
    if (role !== "positional" && role !== "named" && role !== "switch") return [];
    const spelled = role === "positional" ? `${name}${optional ? "?" : ""}` : `--${name}${short ? ` (-${short})` : ""}`;
    const rest = `${type ? `: ${type}` : ""}${fallback === "null" ? "" : ` = ${fallback}`}`;
    return name === "help" ? [] : `| \`${spelled}${rest}\` | ${description} |`;
  });
  const code = examples.map(
    ({ description, example, result }) => `# ${description}\n${example}${result === "null" ? "" : `\n# => ${result}`}`,
  );
  return [
    `### \`${name}\``,
    `${description}. ${extra_description}`.trim(),
    `${inputs.map((type) => `\`${type}\``).join(", ")} → \`${typeOf(own, "output")}\`${lifts ? "; also lists, streams and cell paths" : ""}`,
    ...(rows.length > 0 ? [["| Parameter | Meaning |", "|---|---|", ...rows].join("\n")] : []),
    `\`\`\`nu\n${code.join("\n")}\n\`\`\``,
  ].join("\n\n");
}

/** An index, and then each group under its own heading. */
function byTask(groups: typeof GROUPS, commands: readonly Described[]): string[] {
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
    ...tasks.flatMap(({ task, members }) => [`### ${task}`, ...members.map((member) => `#${section(member)}`)]),
  ];
}

/** The page as it should be. `nu` must be the pinned release, since others print some values differently. */
export async function currentPage(page: string, nu: string = defaultNu()): Promise<string> {
  const executable = join(ROOT, "dist", `${PAGES[page]}${process.platform === "win32" ? ".exe" : ""}`);
  const commands = JSON.parse(await runScript(nu, [executable], DESCRIBE)) as Described[];
  const [written = ""] = readFileSync(join(ROOT, page), "utf8").split(MARK);
  const groups = GROUPED[page];
  const parts = groups ? byTask(groups, commands) : commands.map(section);
  return `${written.trimEnd()}\n\n${MARK}\n\n## Commands\n\n${parts.join("\n\n")}\n`;
}
