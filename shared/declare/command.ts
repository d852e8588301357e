/**
 * The functions that plugin authors call to declare commands and custom types.
 *
 * This file has `command`, the general form, with one handler for each pair of input and output types. `map-command.ts`
 * and `format.ts` build the specialized forms, and `declaration.ts` validates what they all share. Declarations are
 * strings in Nushell syntax: `infer.ts` derives TypeScript types from them, and `type-errors.ts` reports mistakes at
 * compile time.
 */

import type { CommandRunner } from "../run/definition.ts";
import { type Context, type Route, runRoute } from "../run/routes.ts";
import { findUnreachableHandlers } from "../run/select-route.ts";
import { parseType } from "../value/parse-type.ts";
import type { CustomType, OwnTypes } from "./custom-type.ts";
import { type Command, type Declaration, defineCommand } from "./declaration.ts";
import type { Args, Input, Output, Params } from "./infer.ts";
import { trimStackTo } from "./stack-trace.ts";
import type { ErrorOr, PairError } from "./type-errors.ts";

type Handler<Pair, P, Customs> = Pair extends `${infer In} -> ${infer Out}`
  ? (
      input: Input<In, Customs>,
      args: Args<P, Customs>,
      context: Context,
    ) => Output<Out, Customs> | Promise<Output<Out, Customs>>
  : never;

/**
 * Handlers keyed by `input -> output`. The first one that accepts the input runs, except that a byte stream prefers a
 * streaming handler.
 */
export type Handlers<Pairs extends string, P, Customs> = {
  readonly [Pair in Pairs]: ErrorOr<PairError<Pair, Customs>, Handler<Pair, NoInfer<P>, Customs>>;
};

export interface CommandDeclaration<P extends Params, Pairs extends string, Types extends readonly CustomType[]>
  extends Declaration<P, Types> {
  readonly run: Handlers<Pairs, P, OwnTypes<NoInfer<Types>>>;
}

/**
 * Declares a command with a handler for each pair of input and output types. A list input arrives as an async iterable,
 * and a returned generator becomes a stream.
 *
 * @example
 * const total = command({
 *   name: "total",
 *   description: "Add up numbers",
 *   params: { "--from: int = 0": "The initial value" },
 *   run: { "list<int> -> int": async (ints, { from }) => (await Array.fromAsync(ints)).reduce((a, b) => a + b, from) },
 * });
 */
export function command<
  const Pairs extends string,
  const P extends Params = Record<never, string>,
  const Types extends readonly CustomType[] = [],
>(declaration: CommandDeclaration<P, Pairs, Types>): Command {
  try {
    return defineCommand(declaration as Declaration<Params>, () => createRouter(declaration.run));
  } catch (error) {
    throw trimStackTo(command, error);
  }
}

export function createRouter(handlers: object): CommandRunner {
  const routes = Object.entries(handlers).map(([pair, handler]): Route => {
    const [input, output, extra] = pair.split(" -> ");
    if (!input || !output || extra) throw new Error(`\`${pair}\` must have the form \`input -> output\``);
    if (/(?:byte|line)-stream/.test(output))
      throw new Error(
        "byte-stream and line-stream are input types; to stream output, declare binary or string and yield chunks",
      );
    if (input.startsWith("oneof<"))
      throw new Error("an input type cannot be `oneof`; write a separate handler for each type");
    return { input: parseType(input), output: parseType(output), handler: handler as Route["handler"] };
  });
  if (routes.length === 0) throw new Error("`run` must contain at least one handler");
  return {
    types: () => routes.map(({ input, output }) => [input, output]),
    authorWarnings: () => findUnreachableHandlers(routes),
    run: (call, args, input) => runRoute(routes, call, args, input),
  };
}
