import { fitsRegistry } from "../protocol/signature.ts";
import type { CommandDefinition, CommandRunner, Completer } from "../run/definition.ts";
import type { Example, Parameter } from "../value/signature.ts";
import type { CustomType, OwnTypes } from "./custom-type.ts";
import type { Args, NameOf, Params } from "./infer.ts";
import { parseParameters } from "./parameter.ts";
import type { ErrorOr, ParameterError } from "./type-errors.ts";

/** The fields that every kind of command declares. */
export interface Declaration<P extends Params, Types extends readonly CustomType[] = readonly CustomType[]> {
  readonly name: string;
  /** The first line is the summary. Any further lines are shown by `help`. */
  readonly description: string;
  /** One of Nushell's categories, such as `Strings`, or a name of your own. */
  readonly category?: string;
  readonly searchTerms?: readonly string[];
  /** The custom types that this command's parameters, inputs and outputs refer to. */
  readonly types?: Types;
  /**
   * The parameters, written as in a Nushell `def`, with descriptions: `{ "--size (-s): int = 8": "Size in bytes" }`.
   */
  readonly params?: { readonly [S in keyof P]: ErrorOr<ParameterError<S, OwnTypes<NoInfer<Types>>>, P[S]> };
  /**
   * Tab completions for each parameter: a list of words, or a function that returns words or `{ value, description }`.
   * The function finds the arguments typed so far in `engine.args`.
   */
  readonly complete?: {
    readonly [S in keyof NoInfer<P> as NameOf<S> & string]?:
      | Completer<Args<NoInfer<P>, OwnTypes<NoInfer<Types>>>>
      | readonly string[];
  };
  readonly examples?: readonly Example[];
}

/**
 * A declared command, to pass to `serve`. Only `name` and `description` are public.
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
 * The type of a handler's `args` for the given `params`, and `types` if they use custom types. Declare both `as const`.
 *
 * @example
 * const params = { "--max-time: duration": "When to give up" } as const;
 * const deadline = ({ maxTime }: ArgsOf<typeof params>) => maxTime?.nanoseconds;
 */
export type ArgsOf<P extends Params, Types extends readonly CustomType[] = []> = Args<P, OwnTypes<Types>>;

/**
 * Validates a declaration and creates its command. A mistake then stops the plugin at startup, with the command's name,
 * instead of failing in the middle of a call.
 */
export function defineCommand(
  declaration: Declaration<Params>,
  createRunner: (parameters: readonly Parameter[]) => CommandRunner,
): Command {
  const { name, description, category = "Default", searchTerms = [], params = {}, examples = [] } = declaration;
  try {
    if (!/^[^\s"'`]+(?: [^\s"'`]+)*$/.test(name)) throw new Error("the name must be words separated by single spaces");
    if (!description) throw new Error("the description is missing");
    const unstorable = examples.find(({ result }) => !fitsRegistry(result));
    if (unstorable) {
      throw new Error(
        `\`${unstorable.example}\` returns a range or cell path, which Nushell releases store differently; end the example with \`to nuon\``,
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
    throw new Error(`Invalid declaration of \`${name}\`: ${(error as Error).message}`);
  }
}
