/** Commands that supply a function of one value, and get lists, streams, cell paths and files from the core. */
import type { Arguments, CommandRunner } from "../run/definition.ts";
import type { MapDefinition } from "../run/map/definition.ts";
import type { Fold } from "../run/map/fold.ts";
import { MapRunner } from "../run/map/map-runner.ts";
import type { Context } from "../run/routes.ts";
import type { CellPath } from "../value/cell-path.ts";
import { ANY } from "../value/type.ts";
import { createRouter, type Handlers } from "./command.ts";
import type { CustomType, OwnTypes } from "./custom-type.ts";
import { type Command, type Declaration, define } from "./declaration.ts";
import type { Args, Params, Received, Returned } from "./infer.ts";
import { atCallerOf } from "./stack-trace.ts";
import type { ErrorOr, TypeSyntaxError } from "./type-errors.ts";

export interface MapDeclaration<
  P extends Params,
  Takes extends string,
  R extends string,
  Types extends readonly CustomType[],
  Customs = OwnTypes<NoInfer<Types>>,
> extends Declaration<P, Types> {
  /** The types of one value. A value is checked against the last of them that is of its kind. */
  readonly takes: readonly ErrorOr<TypeSyntaxError<Takes, Customs>, Takes>[];
  /** The type of one result. */
  readonly returns: ErrorOr<TypeSyntaxError<R, Customs>, R>;
  /** Refuses bad arguments, once, before any input is read. */
  readonly check?: (args: Args<NoInfer<P>, Customs>, context: Pick<Context, "engine">) => void;
  readonly map: (
    value: Received<NoInfer<Takes>, Customs>,
    args: Args<NoInfer<P>, Customs>,
  ) => Returned<NoInfer<R>, Customs>;
}

export interface TextDeclaration<
  P extends Params,
  R extends string,
  Types extends readonly CustomType[],
  Pairs extends string,
  Customs = OwnTypes<NoInfer<Types>>,
> extends Omit<MapDeclaration<P, "string", R, Types, Customs>, "takes">,
    AdvancedTextOptions<P, R, Pairs, Customs> {
  /** Makes the command take binary too, and a byte stream in constant memory instead of as one string. */
  readonly fold?: (args: Args<NoInfer<P>, Customs>) => Fold<Returned<NoInfer<R>, Customs>>;
  /** Whether a file's byte-order mark is part of the text. */
  readonly keepsByteOrderMark?: boolean;
}

/** For a command that must match another's speed or spelling. A new one needs none of these. */
interface AdvancedTextOptions<P extends Params, R extends string, Pairs extends string, Customs> {
  /** Rarely needed. Is asked before `map`, with the string undecoded. Give what `map` would, or undefined. */
  readonly mapUtf8?: (
    bytes: Uint8Array,
    start: number,
    end: number,
    args: Args<NoInfer<P>, Customs>,
  ) => Returned<NoInfer<R>, Customs> | undefined;
  /** Rarely needed. Stands in for `map` where a list's strings depend on each other, with one result for each. */
  readonly mapTogether?: (texts: string[], args: Args<NoInfer<P>, Customs>) => Returned<NoInfer<R>, Customs>[];
  /** Rarely needed. Gives back the first cell path, which Nushell puts in a positional that a flag has replaced. */
  readonly firstPath?: (args: Args<NoInfer<P>, Customs>) => CellPath | string | undefined;
  /** Rarely needed. For arguments that `when` accepts, the input goes whole to `run`, as in `command`. */
  readonly whole?: {
    readonly when: (args: Args<NoInfer<P>, Customs>) => boolean;
    readonly run: Handlers<Pairs, P, Customs>;
  };
}

interface WholeInputHandlers {
  readonly when: (args: Arguments) => boolean;
  readonly run: object;
}

type UntypedMapDeclaration = MapDefinition & Declaration<Params> & { readonly whole?: WholeInputHandlers };

/**
 * A function of one string, which also works on lists, streams, files and table columns.
 *
 * @example
 * const shout = textCommand({
 *   name: "str shout",
 *   description: "Raise the voice",
 *   params: { "--times (-t): int = 1": "How many exclamation marks" },
 *   returns: "string",
 *   map: (text, { times }) => text.toUpperCase() + "!".repeat(times),
 * });
 */
export function textCommand<
  const R extends string,
  const P extends Params = Record<never, string>,
  const Types extends readonly CustomType[] = [],
  const Pairs extends string = never,
>(declaration: TextDeclaration<P, R, Types, Pairs>): Command {
  const takes = declaration.fold ? ["string", "binary"] : ["string"];
  try {
    return defineMapCommand({ ...declaration, takes } as unknown as UntypedMapDeclaration);
  } catch (error) {
    throw atCallerOf(textCommand, error);
  }
}

/**
 * A function of one value of the types that it `takes`, which also works on lists, streams and table columns.
 *
 * @example
 * const weekday = mapCommand({
 *   name: "date weekday",
 *   description: "Number the day of the week",
 *   takes: ["datetime"],
 *   returns: "int",
 *   map: (date) => date.dayOfWeek,
 * });
 */
export function mapCommand<
  const Takes extends string,
  const R extends string,
  const P extends Params = Record<never, string>,
  const Types extends readonly CustomType[] = [],
>(declaration: MapDeclaration<P, Takes, R, Types>): Command {
  try {
    return defineMapCommand(declaration as unknown as UntypedMapDeclaration);
  } catch (error) {
    throw atCallerOf(mapCommand, error);
  }
}

function defineMapCommand(declaration: UntypedMapDeclaration): Command {
  const params = { ...declaration.params, "...cell-paths: cell-path": "For a record or table, the cells to work on" };
  return define({ ...declaration, params }, (parameters) => {
    const elementWise = new MapRunner(declaration, parameters).behaviour();
    return declaration.whole ? withWholeInputHandlers(elementWise, declaration.whole) : elementWise;
  });
}

function withWholeInputHandlers(elementWise: CommandRunner, { when, run }: WholeInputHandlers): CommandRunner {
  const whole = createRouter(run);
  // The parser cannot tell which form will run, so where both take a list, the output may be anything.
  const acceptsList = whole.types().some(([input]) => input.item);
  return {
    ...elementWise,
    types: () => elementWise.types().map(([input, output]) => [input, acceptsList && input.item ? ANY : output]),
    run: (call, args, input) => (when(args) ? whole : elementWise).run(call, args, input),
  };
}
