/** Declares commands from a function of one value. The core applies it to lists, streams, cell paths and files. */
import type { Arguments, CommandRunner } from "../run/definition.ts";
import type { MapDefinition } from "../run/map/definition.ts";
import type { Fold } from "../run/map/fold.ts";
import { MapRunner } from "../run/map/map-runner.ts";
import type { Context } from "../run/routes.ts";
import type { CellPath } from "../value/cell-path.ts";
import { requireSynchronous } from "../value/synchronous.ts";
import { ANY } from "../value/type.ts";
import { createRouter, type Handlers } from "./command.ts";
import type { CustomType, OwnTypes } from "./custom-type.ts";
import { type Command, type Declaration, defineCommand } from "./declaration.ts";
import type { Args, Params, Received, Returned } from "./infer.ts";
import { trimStackTo } from "./stack-trace.ts";
import type { ErrorOr, TypeSyntaxError } from "./type-errors.ts";

export interface MapDeclaration<
  P extends Params,
  Takes extends string,
  R extends string,
  Types extends readonly CustomType[],
  Customs = OwnTypes<NoInfer<Types>>,
> extends Declaration<P, Types> {
  /**
   * The types that `map` accepts. If several are of the same kind, such as two records, a value is checked against the
   * last.
   */
  readonly takes: readonly ErrorOr<TypeSyntaxError<Takes, Customs>, Takes>[];
  /** The type that `map` returns. */
  readonly returns: ErrorOr<TypeSyntaxError<R, Customs>, R>;
  /** Validates the arguments once, before any input is read. Throw a `NuError` to reject them. It may be async. */
  readonly check?: (args: Args<NoInfer<P>, Customs>, context: Pick<Context, "engine">) => unknown;
  /** Converts one value. It must be synchronous; to await something, use `command` with `updateCells`. */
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
  /**
   * Processes the input in chunks. The command then also accepts binary, and reads a byte stream in constant memory.
   */
  readonly fold?: (args: Args<NoInfer<P>, Customs>) => Fold<Returned<NoInfer<R>, Customs>>;
  /** Whether a byte-order mark at the start of a file is kept as part of the text. */
  readonly keepsByteOrderMark?: boolean;
}

/** Options for matching the speed or syntax of an existing command. Most commands need none of them. */
interface AdvancedTextOptions<P extends Params, R extends string, Pairs extends string, Customs> {
  /**
   * Rarely needed. A fast path that receives the UTF-8 bytes of a string. Return what `map` would, or undefined to call
   * `map`.
   */
  readonly mapUtf8?: (
    bytes: Uint8Array,
    start: number,
    end: number,
    args: Args<NoInfer<P>, Customs>,
  ) => Returned<NoInfer<R>, Customs> | undefined;
  /**
   * Rarely needed. Replaces `map` when the strings of a list or a column depend on each other. Return one result for
   * each string.
   */
  readonly mapTogether?: (texts: string[], args: Args<NoInfer<P>, Customs>) => Returned<NoInfer<R>, Customs>[];
  /** Rarely needed. Replaces `map` when the input is one string or file. An iterator that it returns is streamed. */
  readonly mapToStream?: (text: string, args: Args<NoInfer<P>, Customs>) => Returned<NoInfer<R>, Customs>;
  /** Rarely needed. Given a record or table and no cell path, the command takes every string in it, as `str trim` does. */
  readonly selectsAllStrings?: boolean;
  /** Rarely needed. Advice for a list with an item of the wrong type, such as the command that was probably meant. */
  readonly listHint?: string;
  /**
   * Rarely needed. Returns the first cell path if Nushell parsed it as an optional positional, which happens when the
   * user passes that positional's value as a flag.
   */
  readonly firstPath?: (args: Args<NoInfer<P>, Customs>) => CellPath | string | undefined;
  /** Rarely needed. If `when` returns true for the arguments, the whole input goes to `run`, as in `command`. */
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
 * Declares a command from a function of one string. The command also works on lists, streams, files and table columns.
 *
 * @example
 * const shout = textCommand({
 *   name: "str shout",
 *   description: "Convert to upper case and add exclamation marks",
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
    throw trimStackTo(textCommand, error);
  }
}

/**
 * Declares a command from a function of one value, whose types are listed in `takes`. The command also works on lists,
 * streams and table columns.
 *
 * @example
 * const weekday = mapCommand({
 *   name: "date weekday",
 *   description: "Get the day of the week as a number",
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
    throw trimStackTo(mapCommand, error);
  }
}

function defineMapCommand(declaration: UntypedMapDeclaration): Command {
  const params = {
    ...declaration.params,
    "...cell-paths: cell-path": "For a record or table input, the cell paths to operate on",
  };
  return defineCommand({ ...declaration, params }, (parameters) => {
    const elementWise = new MapRunner(declaration, parameters).toCommandRunner();
    return declaration.whole ? withWholeInputHandlers(elementWise, declaration.whole) : elementWise;
  });
}

function withWholeInputHandlers(elementWise: CommandRunner, { when, run }: WholeInputHandlers): CommandRunner {
  const whole = createRouter(run);
  // Nushell's parser cannot tell which form will run, so if both accept a list, the output type is `any`.
  const acceptsList = whole.types().some(([input]) => input.item);
  return {
    ...elementWise,
    types: () => elementWise.types().map(([input, output]) => [input, acceptsList && input.item ? ANY : output]),
    run: (call, args, input) => (requireSynchronous("when", when(args)) ? whole : elementWise).run(call, args, input),
  };
}
