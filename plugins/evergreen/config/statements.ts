/** Finds the `plugin add` and `plugin use` statements in Nushell source, without running it. */

export interface PluginStatement {
  readonly verb: "add" | "use";
  readonly line: number;
  /** The plugin's name, unless the statement computes it. */
  readonly name: string | undefined;
  /** The source of the argument that names the plugin, without its quotes. */
  readonly argument: string;
  /** The source of each flag's value, by the flag's long name. */
  readonly flags: Readonly<Record<string, string>>;
  /** The custom command that contains the statement. */
  readonly definition: string | undefined;
}

/** A comment, a string of each kind, a separator or bracket, or a bare word. A `#` inside a word starts no comment. */
const TOKEN = /#.*|r(#+)'[\s\S]*?'\1|\$?"(?:\\[\s\S]|[^"\\])*"|\$?'[^']*'|`[^`]*`|[\n;|(){}[\]]|[^\s;|(){}[\]"'`]+/g;

const BEFORE_COMMAND = /^(?:[\n;|({=]|=>|else)$/;
const END_OF_COMMAND = /^[\n;|)}]$/;

interface Token {
  readonly text: string;
  readonly offset: number;
}

function tokenize(source: string): Token[] {
  const tokens = [...source.matchAll(TOKEN)].map(({ 0: text, index: offset }) => ({ text, offset }));
  return tokens.filter(({ text }) => !text.startsWith("#"));
}

function unquote(word: string): string {
  return word.replace(/^(["'`])(.*)\1$/s, "$2");
}

/** Returns the source of each argument from `start` to the end of the command. */
function readArguments(tokens: readonly Token[], start: number, source: string): string[] {
  const ranges: [number, number][] = [];
  let depth = 0;
  for (const { text, offset } of tokens.slice(start)) {
    if (depth === 0 && END_OF_COMMAND.test(text)) break;
    const last = ranges.at(-1);
    if (last && (depth > 0 || last[1] === offset)) last[1] = offset + text.length;
    else ranges.push([offset, offset + text.length]);
    if (/^[({[]$/.test(text)) depth++;
    else if (/^[)}\]]$/.test(text)) depth--;
  }
  return ranges.map((range) => source.slice(...range));
}

/** Both commands take one positional argument, and every flag of theirs takes a value. */
function parseArguments(words: string[]): Pick<PluginStatement, "name" | "argument" | "flags"> {
  const flags: Record<string, string> = {};
  let argument = "";
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [, flag, value] = /^--?([\w-]+)(?:=(.*))?$/s.exec(word) ?? [];
    if (flag) flags[flag === "s" ? "shell" : flag] = value ?? words.shift() ?? "";
    else argument = unquote(word);
  }
  // The name must be complete, and so not be followed by a wildcard or an interpolation.
  const name = /^[\w-]+$/.exec(argument)?.[0] ?? /nu_plugin_[\w-]+(?![\w(*?[{-])(?!.*nu_plugin_)/s.exec(argument)?.[0];
  return { name: name?.replace(/^nu_plugin_/, ""), argument, flags };
}

export interface ScannedSource {
  readonly statements: readonly PluginStatement[];
  /** The source without its comments, strings and the names that it defines, to search for the commands that it calls. */
  readonly code: string;
}

export function scanSource(source: string): ScannedSource {
  const tokens = tokenize(source);
  const statements: PluginStatement[] = [];
  const code: string[] = [];
  /** For each open brace, the command whose body it is in. */
  const scopes: (string | undefined)[] = [];
  let isDefining = false;
  let defined: string | undefined;
  for (const [index, { text, offset }] of tokens.entries()) {
    const before = tokens[index - 1]?.text ?? "\n";
    const verb = tokens[index + 1]?.text;
    if (isDefining && !text.startsWith("--")) {
      [isDefining, defined] = [false, unquote(text)];
      continue;
    }
    if (text === "def" && (before === "export" || BEFORE_COMMAND.test(before))) isDefining = true;
    else if (text === "{") {
      scopes.push(scopes.at(-1) ?? defined);
      defined = undefined;
    } else if (text === "}") scopes.pop();
    else if (text === "plugin" && (verb === "add" || verb === "use") && BEFORE_COMMAND.test(before)) {
      const line = source.slice(0, offset).split("\n").length;
      const args = readArguments(tokens, index + 2, source);
      // An alias of the bare command names no plugin.
      if (args.length > 0) statements.push({ verb, line, definition: scopes.at(-1), ...parseArguments(args) });
    }
    if (!/^(?:r#|["'`])/.test(text)) code.push(text);
  }
  return { statements, code: ` ${code.join(" ")} ` };
}
