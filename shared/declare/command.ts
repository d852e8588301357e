/** The general kind of command: one handler for each pair of input and output types. */
import type { Behaviour } from "../run/definition.ts";
import { type Context, type Route, runRoute } from "../run/routes.ts";
import { parseType } from "../value/type.ts";
import { type Command, type Declaration, define } from "./declaration.ts";
import type { Args, Input, Output, Params } from "./infer.ts";

type Handler<Pair, P> = Pair extends `${infer In} -> ${infer Out}`
  ? (input: Input<In>, args: Args<P>, context: Context) => Output<Out> | Promise<Output<Out>>
  : never;

/** Keyed by `input -> output`. The first whose input fits is run. */
export type Handlers<Pairs extends string, P> = { readonly [Pair in Pairs]: Handler<Pair, NoInfer<P>> };

export interface CommandDeclaration<P extends Params, Pairs extends string> extends Declaration<P> {
  readonly run: Handlers<Pairs, P>;
}

export function command<const Pairs extends string, const P extends Params = Record<never, string>>(
  declaration: CommandDeclaration<P, Pairs>,
): Command {
  return define(declaration, () => routed(declaration.run));
}

export function routed(handlers: object): Behaviour {
  const routes = Object.entries(handlers).map(([pair, handler]): Route => {
    const [input, output, extra] = pair.split(" -> ");
    if (!input || !output || extra) throw new Error(`\`${pair}\` should read \`input -> output\``);
    if (output.includes("byte-stream")) throw new Error("to stream bytes out, declare binary or string and yield them");
    return { input: parseType(input), output: parseType(output), handler: handler as Route["handler"] };
  });
  if (routes.length === 0) throw new Error("it needs a handler under `run`");
  return {
    types: () => routes.map(({ input, output }) => [input, output]),
    run: (call, args, input) => runRoute(routes, call, args, input),
  };
}
