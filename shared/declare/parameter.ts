/** Parses and validates the `params` of a declaration, such as `--size (-s): int = 8`. */
import { parseLiteral } from "../value/literal.ts";
import { parseType } from "../value/parse-type.ts";
import type { Parameter } from "../value/signature.ts";

const PARAMETER_PATTERN =
  /^(--|\.\.\.)?([a-zA-Z][\w-]*)([?!])?(?: \(-(\w)\))?(?:: (.+?)(?:@\[(.+?)\])?(?: = (.+))?)?$/s;

export function parseParameters(params: Readonly<Record<string, string>>): Parameter[] {
  const parameters = Object.entries(params).map(([syntax, description]) => {
    try {
      return parseParameter(syntax, description);
    } catch (error) {
      throw new Error(`parameter \`${syntax}\`: ${(error as Error).message}`);
    }
  });
  validateParameterList(parameters);
  return parameters;
}

function parseParameter(syntax: string, description: string): Parameter {
  const [, prefix, name, mark, short, typeText, choiceText, literal] = PARAMETER_PATTERN.exec(syntax) ?? [];
  const isFlag = prefix === "--";
  if (!name) throw new Error("write `name: type`, `name?: type`, `...name: type` or `--name (-n): type = default`");
  if (!typeText && (!isFlag || mark)) throw new Error("it needs a type");
  if (short && !isFlag) throw new Error("only a flag can have a short form");
  if (mark === "!" && (!isFlag || literal)) throw new Error("`!` marks a required flag, which cannot have a default");
  if (mark === "?" && prefix) throw new Error("`?` is only for an optional positional parameter");
  if (literal && prefix === "...") throw new Error("a rest parameter cannot have a default");
  if (/(?:byte|line)-stream/.test(typeText ?? "")) throw new Error("only input can be a byte-stream or a line-stream");
  if (choiceText && typeText !== "string") throw new Error("only a string parameter can have choices");

  const type = typeText ? parseType(typeText) : undefined;
  const choices = choiceText?.split(" ");
  const defaultValue = type && literal ? parseLiteral(literal, type) : undefined;
  if (choices && typeof defaultValue === "string" && !choices.includes(defaultValue)) {
    throw new Error("its default is not one of its choices");
  }
  const role = isFlag ? "flag" : prefix ? "rest" : mark || literal ? "optional" : "required";
  const key = name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
  return {
    role,
    name,
    key,
    short,
    description,
    type,
    choices,
    suggestions: choices,
    literal,
    defaultValue,
    required: role === "required" || mark === "!",
  };
}

function validateParameterList(parameters: readonly Parameter[]): void {
  const usedNames = new Set(["--help", "-h"]);
  let previous: Parameter["role"] = "required";
  for (const { role, name, key, short } of parameters) {
    for (const label of [key, ...(role === "flag" ? [`--${name}`] : []), ...(short ? [`-${short}`] : [])]) {
      if (usedNames.has(label)) throw new Error(`\`${label}\` is already in use`);
      usedNames.add(label);
    }
    if (role === "flag") continue;
    if (previous === "rest" || (previous === "optional" && role === "required")) {
      throw new Error(`\`${name}\` is out of order: required parameters come first, then optional, then one rest`);
    }
    previous = role;
  }
}
