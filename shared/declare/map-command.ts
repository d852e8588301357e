/** Commands that supply a function of one value, and get lists, streams, cell paths and files from the core. */
import { type Fold, Mapper, type Mapping } from "../run/mapper.ts";
import type { Context } from "../run/routes.ts";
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

export interface TextDeclaration<P extends Params, R extends string>
  extends Omit<MapDeclaration<P, "string", R>, "takes"> {
  /** Makes the command take binary too, and a byte stream in constant memory instead of as one string. */
  readonly fold?: (args: Args<NoInfer<P>>) => Fold<Returned<NoInfer<R>>>;
  /** Stands in for `map` where the strings of a list depend on each other. It gives one result for each. */
  readonly mapTogether?: (texts: string[], args: Args<NoInfer<P>>) => Returned<NoInfer<R>>[];
  /** Whether a file's byte-order mark is part of the text. */
  readonly keepsByteOrderMark?: boolean;
}

type Untyped = Mapping & Declaration<Params>;

export function textCommand<const R extends string, const P extends Params = Record<never, string>>(
  declaration: TextDeclaration<P, R>,
): Command {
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
  return define({ ...mapping, params }, (parameters) => new Mapper(mapping, parameters).behaviour());
}
