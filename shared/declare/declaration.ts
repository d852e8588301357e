import { fitsRegistry } from "../protocol/signature.ts";
import type { CommandDefinition, CommandRunner, Completer } from "../run/definition.ts";
import type { Example, Parameter } from "../value/signature.ts";
import type { CustomType, OwnTypes } from "./custom-type.ts";
import type { Args, NameOf, Params } from "./infer.ts";
import { parseParameters } from "./parameter.ts";
import type { ErrorOr, ParameterError } from "./type-errors.ts";

/** What every kind of command declares. */
export interface Declaration<P extends Params, Types extends readonly CustomType[] = readonly CustomType[]> {
  readonly name: string;
  /** The first line is the summary; any more is shown by `help`. */
  readonly description: string;
  /** One of Nushell's, such as `Strings`, or your own. */
  readonly category?: string;
  readonly searchTerms?: readonly string[];
  /** The custom types that its other strings name. */
  readonly types?: Types;
  /** Each parameter, spelled as in a `def`, with its description: `{ "--size (-s): int = 8": "How large" }`. */
  readonly params?: { readonly [S in keyof P]: ErrorOr<ParameterError<S, OwnTypes<NoInfer<Types>>>, P[S]> };
  /** What Tab offers for a parameter: a list of words, or a function that gives words or `{ value, description }`. */
  readonly complete?: { readonly [S in keyof NoInfer<P> as NameOf<S> & string]?: Completer | readonly string[] };
  readonly examples?: readonly Example[];
}

/**
 * A command, ready for `serve`. Only its name and description are for authors to read.
 *
 * @example
 * export const commands: readonly Command[] = [greet, count];
 */
export interface Command {
  readonly name: string;
  readonly description: string;
  /** @internal */
  readonly definition: CommandDefinition;
}

/**
 * The type of `args` for these `params`, and these `types` if they name any. Declare both `as const`.
 *
 * @example
 * const params = { "--max-time: duration": "When to give up" } as const;
 * const deadline = ({ maxTime }: ArgsOf<typeof params>) => maxTime?.nanoseconds;
 */
export type ArgsOf<P extends Params, Types extends readonly CustomType[] = []> = Args<P, OwnTypes<Types>>;

/** Checks a declaration at once, so that a slip stops the plugin with the command's name and not in mid-call. */
export function define(
  declaration: Declaration<Params>,
  createRunner: (parameters: readonly Parameter[]) => CommandRunner,
): Command {
  const { name, description, category = "Default", searchTerms = [], params = {}, examples = [] } = declaration;
  try {
    if (!/^[^\s"'`]+(?: [^\s"'`]+)*$/.test(name)) throw new Error("a name is words with single spaces between them");
    if (!description) throw new Error("it needs a description");
    const unstorable = examples.find(({ result }) => !fitsRegistry(result));
    if (unstorable) {
      throw new Error(
        `\`${unstorable.example}\` gives a range or cell path, which releases store differently; add \`to nuon\``,
      );
    }
    const completers = (declaration.complete ?? {}) as CommandDefinition["completers"];
    const parameters = parseParameters(params).map((parameter) => {
      const suggestions = completers[parameter.key];
      return Array.isArray(suggestions) ? { ...parameter, suggestions } : parameter;
    });
    const definition = {
      name,
      description,
      category,
      searchTerms,
      parameters,
      completers,
      examples,
      ...createRunner(parameters),
    };
    return { name, description, definition };
  } catch (error) {
    throw new Error(`The declaration of \`${name}\` is wrong: ${(error as Error).message}`);
  }
}
