/** Commands that supply a function of one value, and get lists, streams, cell paths and files from the core. */
import type { Arguments, Behaviour } from "../run/definition.ts";
import { type Fold, Mapper, type Mapping } from "../run/mapper.ts";
import type { Context } from "../run/routes.ts";
import type { CellPath } from "../value/cell-path.ts";
import { ANY } from "../value/type.ts";
import { type Handlers, routed } from "./command.ts";
import { type Command, type Declaration, define } from "./declaration.ts";
import type { Args, Given, Params, Returned } from "./infer.ts";

export interface MapDeclaration<P extends Params, Takes extends string, R extends string> extends Declaration<P> {
  /** The types of one value. A value is checked against the last of them that is of its kind. */
  readonly takes: readonly Takes[];
  readonly returns: R;
  /** Refuses bad arguments, once, before any input is read. */
  readonly check?: (args: Args<NoInfer<P>>, context: Pick<Context, "engine">) => void;
  readonly map: (value: Given<NoInfer<Takes>>, args: Args<NoInfer<P>>) => Returned<NoInfer<R>>;
}

export interface TextDeclaration<P extends Params, R extends string, Pairs extends string = never>
  extends Omit<MapDeclaration<P, "string", R>, "takes"> {
  /** Makes the command take binary too, and a byte stream in constant memory instead of as one string. */
  readonly fold?: (args: Args<NoInfer<P>>) => Fold<Returned<NoInfer<R>>>;
  /** Stands in for `map` where the strings of a list depend on each other. It gives one result for each. */
  readonly mapTogether?: (texts: string[], args: Args<NoInfer<P>>) => Returned<NoInfer<R>>[];
  /** Whether a file's byte-order mark is part of the text. */
  readonly keepsByteOrderMark?: boolean;
  /** Where a flag takes a positional's place, Nushell puts the first cell path there. This gives it back. */
  readonly firstPath?: (args: Args<NoInfer<P>>) => CellPath | string | undefined;
  /** Another form of the command: for arguments that `when` accepts, the input goes whole to `run`, as in `command`. */
  readonly whole?: { readonly when: (args: Args<NoInfer<P>>) => boolean; readonly run: Handlers<Pairs, P> };
}

interface Whole {
  readonly when: (args: Arguments) => boolean;
  readonly run: object;
}

type Untyped = Mapping & Declaration<Params> & { readonly whole?: Whole };

export function textCommand<
  const R extends string,
  const P extends Params = Record<never, string>,
  const Pairs extends string = never,
>(declaration: TextDeclaration<P, R, Pairs>): Command {
  const takes = declaration.fold ? ["string", "binary"] : ["string"];
  return defineMapping({ ...declaration, takes } as unknown as Untyped);
}

export function mapCommand<
  const Takes extends string,
  const R extends string,
  const P extends Params = Record<never, string>,
>(declaration: MapDeclaration<P, Takes, R>): Command {
  return defineMapping(declaration as unknown as Untyped);
}

function defineMapping(mapping: Untyped): Command {
  const params = { ...mapping.params, "...cell-paths: cell-path": "For a record or table, the cells to work on" };
  return define({ ...mapping, params }, (parameters) => {
    const lifted = new Mapper(mapping, parameters).behaviour();
    return mapping.whole ? withWhole(lifted, mapping.whole) : lifted;
  });
}

function withWhole(lifted: Behaviour, { when, run }: Whole): Behaviour {
  const whole = routed(run);
  // The parser cannot tell which form will run, so where both take a list, the output may be anything.
  const takesList = whole.types().some(([input]) => input.item);
  return {
    ...lifted,
    types: () => lifted.types().map(([input, output]) => [input, takesList && input.item ? ANY : output]),
    run: (call, args, input) => (when(args) ? whole : lifted).run(call, args, input),
  };
}
