/** The general kind of command: one handler for each pair of input and output types. */

import type { CommandRunner } from "../run/definition.ts";
import { type Context, type Route, runRoute } from "../run/routes.ts";
import { unreachableHandlers } from "../run/select-route.ts";
import { parseType } from "../value/parse-type.ts";
import type { CustomType, OwnTypes } from "./custom-type.ts";
import { type Command, type Declaration, define } from "./declaration.ts";
import type { Args, Input, Output, Params } from "./infer.ts";
import { atCallerOf } from "./stack-trace.ts";
import type { ErrorOr, PairError } from "./type-errors.ts";

type Handler<Pair, P, Customs> = Pair extends `${infer In} -> ${infer Out}`
  ? (
      input: Input<In, Customs>,
      args: Args<P, Customs>,
      context: Context,
    ) => Output<Out, Customs> | Promise<Output<Out, Customs>>
  : never;

/** Keyed by `input -> output`. The first whose input fits is run, but a byte stream prefers one that streams. */
export type Handlers<Pairs extends string, P, Customs> = {
  readonly [Pair in Pairs]: ErrorOr<PairError<Pair, Customs>, Handler<Pair, NoInfer<P>, Customs>>;
};

export interface CommandDeclaration<P extends Params, Pairs extends string, Types extends readonly CustomType[]>
  extends Declaration<P, Types> {
  readonly run: Handlers<Pairs, P, OwnTypes<NoInfer<Types>>>;
}

/**
 * A command with a handler for each pair of input and output types. A list comes in as an async iterable, and a
 * generator goes out as a stream.
 *
 * @example
 * const total = command({
 *   name: "total",
 *   description: "Add up numbers",
 *   params: { "--from: int = 0": "What to start with" },
 *   run: { "list<int> -> int": async (ints, { from }) => (await Array.fromAsync(ints)).reduce((a, b) => a + b, from) },
 * });
 */
export function command<
  const Pairs extends string,
  const P extends Params = Record<never, string>,
  const Types extends readonly CustomType[] = [],
>(declaration: CommandDeclaration<P, Pairs, Types>): Command {
  try {
    return define(declaration as Declaration<Params>, () => createRouter(declaration.run));
  } catch (error) {
    throw atCallerOf(command, error);
  }
}

export function createRouter(handlers: object): CommandRunner {
  const routes = Object.entries(handlers).map(([pair, handler]): Route => {
    const [input, output, extra] = pair.split(" -> ");
    if (!input || !output || extra) throw new Error(`\`${pair}\` should read \`input -> output\``);
    if (/(?:byte|line)-stream/.test(output))
      throw new Error("to stream bytes out, declare binary or string and yield them");
    if (input.startsWith("oneof<")) throw new Error("give each type of input a handler of its own");
    return { input: parseType(input), output: parseType(output), handler: handler as Route["handler"] };
  });
  if (routes.length === 0) throw new Error("it needs a handler under `run`");
  return {
    types: () => routes.map(({ input, output }) => [input, output]),
    advice: () => unreachableHandlers(routes),
    run: (call, args, input) => runRoute(routes, call, args, input),
  };
}
