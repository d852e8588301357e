/**
 * Extracts the types that serde serializes from Rust source. It is not a full parser: it groups tokens by their
 * brackets, and recognizes only structs, enums, type aliases, serde `impl` blocks and inline modules.
 */

/** A word, literal or punctuation mark, or everything between a pair of brackets. */
type Token = string | Group;

interface Group {
  readonly bracket: string;
  readonly tokens: Token[];
}

export interface SerializedType {
  readonly name: string;
  /**
   * What determines the serialized form, without comments, visibility or module paths. The keys are the serialized
   * names of the fields or variants, or one of the keys below, which are in parentheses.
   */
  readonly members: Map<string, string>;
}

/** The member that contains a type's own `#[serde(…)]` attributes. */
export const ATTRIBUTES_KEY = "(attributes)";
/** The member that contains the fields of a tuple struct, or the target of an alias. */
const CONTENTS_KEY = "(contents)";

const CLOSING_BRACKETS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };
const SERDE_TRAITS = ["Serialize", "Deserialize"];

const TOKEN_PATTERNS = [
  /\/\/.*/, // Line comment
  /\/\*/, // Start of a block comment
  /[bc]?r(#*)"[\s\S]*?"\1/, // Raw string
  /"(?:[^"\\]|\\[\s\S])*"/, // String
  /'(?:[^'\\]|\\.[^']*)'/u, // Character
  /'?(?:r#)?\w+/, // Lifetime, identifier or number
  /::|->|\S/,
];

/** Returns the end of a block comment whose text starts at `start`. Rust's block comments nest. */
function skipBlockComment(source: string, start: number): number {
  const delimiter = /\/\*|\*\//g;
  delimiter.lastIndex = start;
  for (let depth = 1; depth > 0; ) {
    const match = delimiter.exec(source);
    if (!match) throw new Error("unterminated block comment");
    depth += match[0] === "/*" ? 1 : -1;
  }
  return delimiter.lastIndex;
}

function tokenize(source: string): Token[] {
  const pattern = new RegExp(TOKEN_PATTERNS.map((part) => part.source).join("|"), "gu");
  const parents: Group[] = [];
  let current: Group = { bracket: "", tokens: [] };
  for (let match = pattern.exec(source); match; match = pattern.exec(source)) {
    const [text] = match;
    if (text === "/*") {
      pattern.lastIndex = skipBlockComment(source, pattern.lastIndex);
    } else if (Object.hasOwn(CLOSING_BRACKETS, text)) {
      const group: Group = { bracket: text, tokens: [] };
      current.tokens.push(group);
      parents.push(current);
      current = group;
    } else if (/^[)\]}]$/.test(text)) {
      if (text !== CLOSING_BRACKETS[current.bracket]) throw new Error(`unexpected ${text}`);
      current = parents.pop() as Group;
    } else if (!text.startsWith("//")) {
      current.tokens.push(text.replace(/^r#(?=\w)/, ""));
    }
  }
  if (parents.length > 0) throw new Error(`unclosed ${current.bracket}`);
  return current.tokens;
}

function isGroup(token: Token | undefined, bracket: string): token is Group {
  return typeof token === "object" && token.bracket === bracket;
}

/** Prints tokens in a normal form, so that reformatting a type or moving it to another module is not a change. */
function print(tokens: readonly Token[]): string {
  return tokens
    .map((token) =>
      typeof token === "string" ? token : token.bracket + print(token.tokens) + CLOSING_BRACKETS[token.bracket],
    )
    .join(" ")
    .replace(/\bpub (\((crate|super|in [^)]*)\) )?|\b[a-z_]\w* :: (?=\w)/g, "")
    .replace(/(?<=[<#&]|::) | (?=[<>,;:.(])/g, "")
    .replace(/,(?=>|$)/g, "");
}

/** Separates the leading `#[…]` attributes, as text, from the tokens that they apply to. */
function splitAttributes(tokens: readonly Token[]): { attributes: string[]; rest: Token[] } {
  const attributes: string[] = [];
  let index = 0;
  while (tokens[index] === "#") {
    const isInner = tokens[index + 1] === "!";
    const group = tokens[index + (isInner ? 2 : 1)];
    if (!isInner && isGroup(group, "[")) attributes.push(print(group.tokens));
    index += isInner ? 3 : 2;
  }
  if (tokens[index] === "pub") index += isGroup(tokens[index + 1], "(") ? 2 : 1;
  return { attributes, rest: tokens.slice(index) };
}

/** Splits a module into items, each of which ends with a semicolon or a block. */
function splitItems(tokens: readonly Token[]): Token[][] {
  const items: Token[][] = [[]];
  for (const token of tokens) {
    if (token !== ";") items.at(-1)?.push(token);
    if (token === ";" || isGroup(token, "{")) items.push([]);
  }
  return items;
}

/** Splits fields or variants at the commas between them, but not at those in `<…>`. */
function splitMembers(tokens: readonly Token[]): Token[][] {
  const members: Token[][] = [[]];
  let depth = 0;
  let isDiscriminant = false;
  for (const token of tokens) {
    // In a discriminant, as in `A = 1 << 2`, the angle brackets are operators.
    if (token === "=" && depth === 0) isDiscriminant = true;
    if (token === "<" && !isDiscriminant) depth++;
    if (token === ">" && !isDiscriminant) depth--;
    if (token === "," && depth === 0) {
      members.push([]);
      isDiscriminant = false;
    } else if (!isDiscriminant) members.at(-1)?.push(token);
  }
  return members.filter((member) => member.length > 0);
}

/** Keeps the attributes that can affect serialization. */
function printSerdeAttributes(attributes: readonly string[]): string {
  const relevant = attributes.filter((attribute) => /^(serde|cfg)\(|^cfg_attr\(.*\bserde\(/.test(attribute));
  return relevant.map((attribute) => `#[${attribute}]`).join(" ");
}

/** Returns the serialized name and the definition of each named field or variant. */
function parseMembers(body: Group): [name: string, definition: string][] {
  return splitMembers(body.tokens).flatMap((tokens): [string, string][] => {
    const { attributes, rest } = splitAttributes(tokens);
    const serde = printSerdeAttributes(attributes);
    if (/\bskip[,)]|cfg\(test\)/.test(serde)) return [];
    const [identifier, ...payload] = rest;
    const rename = /\brename = "([^"]*)"/.exec(serde)?.[1];
    const otherAttributes = serde.replace(/#\[serde\(rename = "[^"]*"\)\]/, "");
    return [[rename ?? String(identifier), `${printPayload(payload)} ${otherAttributes}`.trim()]];
  });
}

/** Prints what follows a member's name: a field's type, or a variant's fields. */
function printPayload(payload: readonly Token[]): string {
  const [first, ...rest] = payload;
  if (first === ":") return print(rest);
  if (!isGroup(first, "{")) return print(payload);
  const fields = parseMembers(first).map(([name, definition]) => `${name}: ${definition}`);
  return `{ ${fields.join(", ")} }`;
}

function collectTypes(tokens: readonly Token[], types: Map<string, SerializedType>): void {
  const membersOf = (name: string): Map<string, string> =>
    types.getOrInsertComputed(name, () => ({ name, members: new Map() })).members;

  for (const item of splitItems(tokens)) {
    const { attributes, rest } = splitAttributes(item);
    if (attributes.includes("cfg(test)")) continue;
    const keyword = rest[0];
    const name = String(rest[1]);
    const body = rest.at(-1);
    const derivesSerde = attributes.some((attribute) => /\bderive\(.*\b(Serialize|Deserialize)\b/.test(attribute));

    if (keyword === "mod" && isGroup(body, "{")) {
      collectTypes(body.tokens, types);
    } else if (keyword === "type") {
      membersOf(name).set(CONTENTS_KEY, print(rest.slice(rest.lastIndexOf("=") + 1)));
    } else if (keyword === "impl" && isGroup(body, "{")) {
      // A hand-written impl can serialize anything, so its code stands in for the type's fields.
      const [, trait = "", target = ""] = /(\w+)(?:<[^<>]*>)? for (\w+)/.exec(print(rest.slice(0, -1))) ?? [];
      if (SERDE_TRAITS.includes(trait)) membersOf(target).set(`(impl ${trait})`, print(body.tokens));
    } else if ((keyword === "struct" || keyword === "enum") && derivesSerde) {
      const members = membersOf(name);
      const serde = printSerdeAttributes(attributes);
      if (serde) members.set(ATTRIBUTES_KEY, serde);
      if (isGroup(body, "{")) for (const [key, definition] of parseMembers(body)) members.set(key, definition);
      else members.set(CONTENTS_KEY, print(rest.filter((token) => isGroup(token, "(")).slice(0, 1)));
    }
  }
}

/** Returns a file's type aliases, and the types that derive or implement a serde trait. Test code is skipped. */
export function parseSerializedTypes(source: string): SerializedType[] {
  const types = new Map<string, SerializedType>();
  collectTypes(tokenize(source), types);
  return [...types.values()];
}
