/** A type of the plugin's own, whose values Nushell carries and asks the plugin about. */

import { OPERATORS, type Operator } from "../protocol/custom-value-ops.ts";
import { type CustomTypeDefinition, customTypeNamed, registerCustomType } from "../value/custom.ts";
import { parseType } from "../value/parse-type.ts";
import { isBuiltInType } from "../value/type.ts";
import type { Sendable, Value } from "../value/value.ts";
import type { NoTypes, Received, Returned } from "./infer.ts";
import { atCallerOf } from "./stack-trace.ts";
import type { ErrorOr, TypeSyntaxError } from "./type-errors.ts";

/**
 * What `customType` gives. List it in a command's `types` to name it there.
 *
 * @example
 * const semver: CustomType<"semver", SemVer> = customType({ name: "semver", class: SemVer, show: String });
 */
export interface CustomType<Name extends string = string, T = unknown> {
  readonly name: Name;
  readonly class: { readonly prototype: T };
}

export type OwnTypes<Types extends readonly CustomType[]> = {
  [Type in Types[number] as Type["name"]]: Type["class"]["prototype"];
};

type OperationResult<T> = Sendable | T | Promise<Sendable | T>;

interface CustomTypeBehaviour<T> {
  /** What Nushell prints, and what `to json` and the like take it for. */
  readonly show: (value: T) => Sendable;
  /** `$value.key`. Give undefined for a key that it lacks. By default, the cells of what it shows. */
  readonly cell?: (value: T, key: string | number) => OperationResult<T> | undefined;
  /** Negative, zero or positive, as for sorting an array. It gives `sort`, `<` and `==`. */
  readonly compare?: (left: T, right: T) => number;
  /** With this value on the left. Give undefined to leave the operation to `compare`, or to refuse it. */
  readonly operators?: { readonly [O in Operator]?: (left: T, right: Value | T) => OperationResult<T> | undefined };
  /** `$value | save PATH`. Nushell asks for this from 0.108. */
  readonly save?: (value: T, path: string) => unknown;
}

interface CustomTypeData<T, D extends string> {
  readonly type: ErrorOr<TypeSyntaxError<D, NoTypes>, D>;
  readonly pack: (value: T) => Returned<NoInfer<D>>;
  readonly unpack: (data: Received<NoInfer<D>>) => T;
}

export type CustomDeclaration<Name extends string, T, D extends string> = CustomType<Name, T> &
  CustomTypeBehaviour<NoInfer<T>> & {
    /** What Nushell carries. Without it the value is a handle: the object stays in the plugin, which stays alive. */
    readonly data?: CustomTypeData<NoInfer<T>, D>;
    /** For a handle. Runs when Nushell has dropped its last copy, or the plugin is stopped. */
    readonly drop?: (value: NoInfer<T>) => unknown;
  };

const RESERVED_CLASSES: readonly unknown[] = [Object, Array, Map, Date, Uint8Array];

/**
 * Makes the instances of a class values in Nushell.
 *
 * @example
 * const semver = customType({
 *   name: "semver",
 *   class: SemVer,
 *   data: { type: "string", pack: (version) => version.raw, unpack: (text) => new SemVer(text) },
 *   show: (version) => version.format(),
 *   compare: (left, right) => left.compare(right),
 * });
 * command({ ...rest, types: [semver], run: { "string -> semver": (text) => new SemVer(text) } });
 */
export function customType<const Name extends string, T extends object, const D extends string = "any">(
  declaration: CustomDeclaration<Name, T, D>,
): CustomType<Name, T> {
  const { name, class: Class, data, drop, operators = {} } = declaration;
  try {
    if (!/^[a-z][\w-]*$/i.test(name)) throw new Error("a name is one word, of letters, digits, - and _");
    if (isBuiltInType(name) || customTypeNamed(name)) throw new Error("that name is taken");
    if (typeof Class !== "function" || RESERVED_CLASSES.includes(Class)) throw new Error("it needs a class of its own");
    if (data && drop) throw new Error("only a handle is dropped; leave out `data` to make it one");
    const unknownOperator = Object.keys(operators).find(
      (operator) => !Object.values<string>(OPERATORS).includes(operator),
    );
    if (unknownOperator) throw new Error(`\`${unknownOperator}\` is not one of ${Object.values(OPERATORS).join(" ")}`);
    const isInstance = (value: object): boolean => value instanceof Class;
    registerCustomType({
      ...declaration,
      isInstance,
      data: data && { ...data, type: parseType(data.type) },
    } as unknown as CustomTypeDefinition);
  } catch (error) {
    throw atCallerOf(customType, new Error(`The declaration of \`${name}\` is wrong: ${(error as Error).message}`));
  }
  return { name, class: Class };
}
