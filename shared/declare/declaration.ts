import type { Engine } from "../run/engine.ts";
import type { Call, Pipeline } from "../session/call.ts";
import { CellPath } from "../value/cell-path.ts";
import { Range } from "../value/range.ts";
import type { NuType } from "../value/type.ts";
import type { Value } from "../value/value.ts";
import type { NameOf, Params } from "./infer.ts";
import { type Parameter, parseParameters } from "./parameter.ts";

export interface Example {
  readonly description: string;
  readonly example: string;
  /** Shown in the help, and checked by the test kit. Without one, the example need only succeed. */
  readonly result?: Value;
}

/** Offers values for a parameter. The engine filters and sorts them. */
export type Completer = (engine: Engine) => readonly string[] | Promise<readonly string[]>;

/** What every kind of command declares. */
export interface Declaration<P extends Params> {
  readonly name: string;
  /** The first line is the summary; any more is shown by `help`. */
  readonly description: string;
  /** One of Nushell's, such as `Strings`, or your own. */
  readonly category?: string;
  readonly searchTerms?: readonly string[];
  readonly params?: P;
  readonly complete?: { readonly [S in keyof NoInfer<P> as NameOf<S> & string]?: Completer };
  readonly examples?: readonly Example[];
}

export type Arguments = Record<string, unknown>;

/** A command, ready for `serve`. Only its name and description are for authors to read. */
export interface Command {
  readonly name: string;
  readonly description: string;
  /** @internal */
  readonly definition: Definition;
}

export interface Behaviour {
  readonly types: readonly (readonly [input: NuType, output: NuType])[];
  readonly run: (call: Call, args: Arguments, input: Pipeline) => Promise<void>;
  /** The function of one value, for commands that have one. */
  readonly map?: (value: Value, args: Arguments) => unknown;
}

export interface Definition extends Behaviour {
  readonly category: string;
  readonly searchTerms: readonly string[];
  readonly parameters: readonly Parameter[];
  readonly completers: Readonly<Record<string, Completer | undefined>>;
  readonly examples: readonly Example[];
}

/** Checks a declaration at once, so that a slip stops the plugin with the command's name and not in mid-call. */
export function define(declaration: Declaration<Params>, behave: () => Behaviour): Command {
  const { name, description, category = "Default", searchTerms = [], params = {}, examples = [] } = declaration;
  try {
    if (!/^[^\s"'`]+(?: [^\s"'`]+)*$/.test(name)) throw new Error("a name is words with single spaces between them");
    if (!description) throw new Error("it needs a description");
    const unfit = examples.find(({ result }) => !fitsRegistry(result));
    if (unfit) {
      throw new Error(
        `\`${unfit.example}\` gives a range or cell path, which releases store differently; add \`to nuon\``,
      );
    }
    const completers = (declaration.complete ?? {}) as Definition["completers"];
    const parameters = parseParameters(params);
    return { name, description, definition: { category, searchTerms, parameters, completers, examples, ...behave() } };
  } catch (error) {
    throw new Error(`The declaration of \`${name}\` is wrong: ${(error as Error).message}`);
  }
}

/** A signature that holds a range or a cell path cannot be read from the registry after an upgrade across 0.114. */
export function fitsRegistry(value: Value | undefined): boolean {
  if (value instanceof Range || value instanceof CellPath) return false;
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return true;
  return (value instanceof Map ? [...value.values()] : Object.values(value)).every(fitsRegistry);
}
