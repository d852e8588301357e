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
  /** The custom command or alias that contains the statement. */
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
  /** The bare words in each custom command or alias, and under undefined those outside any, to search for calls. */
  readonly code: ReadonlyMap<string | undefined, string>;
}

export function scanSource(source: string): ScannedSource {
  const tokens = tokenize(source);
  const statements: PluginStatement[] = [];
  const code = new Map<string | undefined, string>();
  /** For each open brace, the command whose body it is in. */
  const scopes: (string | undefined)[] = [];
  /** The keyword whose name comes next, and then the command whose body does or the alias that is being defined. */
  let keyword: string | undefined;
  let command: string | undefined;
  let alias: string | undefined;
  for (const [index, { text, offset }] of tokens.entries()) {
    const before = tokens[index - 1]?.text ?? "\n";
    const verb = tokens[index + 1]?.text;
    if (keyword && !text.startsWith("--")) {
      if (keyword === "def") command = unquote(text);
      else alias = unquote(text);
      keyword = undefined;
      continue;
    }
    if (END_OF_COMMAND.test(text)) alias = undefined;
    const definition = alias ?? scopes.at(-1);
    if ((text === "def" || text === "alias") && (before === "export" || BEFORE_COMMAND.test(before))) keyword = text;
    else if (text === "{") {
      scopes.push(definition ?? command);
      command = undefined;
    } else if (text === "}") scopes.pop();
    else if (text === "plugin" && (verb === "add" || verb === "use") && BEFORE_COMMAND.test(before)) {
      const line = source.slice(0, offset).split("\n").length;
      statements.push({ verb, line, definition, ...parseArguments(readArguments(tokens, index + 2, source)) });
    }
    if (!/^(?:r#|["'`])/.test(text)) code.set(definition, `${code.get(definition) ?? " "}${text} `);
  }
  return { statements, code };
}
