/** Declares custom types. Nushell stores their values, and calls the plugin to display or operate on them. */

import { OPERATORS, type Operator } from "../protocol/custom-value-ops.ts";
import { type CustomTypeDefinition, customTypeNamed, registerCustomType } from "../value/custom.ts";
import { parseType } from "../value/parse-type.ts";
import { isBuiltInType } from "../value/type.ts";
import type { Sendable, Value } from "../value/value.ts";
import type { NoTypes, Received, Returned } from "./infer.ts";
import { trimStackTo } from "./stack-trace.ts";
import type { ErrorOr, TypeSyntaxError } from "./type-errors.ts";

/**
 * The result of `customType`. List it in a command's `types` to use its name in that command's declaration.
 *
 * @example
 * const semver: CustomType<"semver", SemVer> = customType({ name: "semver", class: SemVer, show: (v) => v.raw });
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
  /** Returns the base value, which Nushell displays and which commands such as `to json` convert. */
  readonly show: (value: T) => Sendable;
  /**
   * Implements `$value.key`. Return undefined for a missing key. By default, the key is looked up in the base value.
   */
  readonly cell?: (value: T, key: string | number) => OperationResult<T> | undefined;
  /** Implements `sort`, `<` and `==`. Return a negative number, zero or a positive number, as for `Array.sort`. */
  readonly compare?: (left: T, right: T) => number;
  /**
   * Implements operators with this value on the left. Return undefined to fall back to `compare`, or else to an error.
   */
  readonly operators?: { readonly [O in Operator]?: (left: T, right: Value | T) => OperationResult<T> | undefined };
  /** Implements `$value | save PATH`, from Nushell 0.108 on. */
  readonly save?: (value: T, path: string) => unknown;
}

interface CustomTypeData<T, D extends string> {
  readonly type: ErrorOr<TypeSyntaxError<D, NoTypes>, D>;
  readonly pack: (value: T) => Returned<NoInfer<D>>;
  readonly unpack: (data: Received<NoInfer<D>>) => T;
}

export type CustomDeclaration<Name extends string, T, D extends string> = CustomType<Name, T> &
  CustomTypeBehaviour<NoInfer<T>> & {
    /**
     * How to serialize a value for Nushell to store. Without `data`, the value is a handle: the object stays in the
     * plugin, and the plugin keeps running.
     */
    readonly data?: CustomTypeData<NoInfer<T>, D>;
    /** Cleans up a handle's object. Called when Nushell drops its last copy, or when the plugin is stopped. */
    readonly drop?: (value: NoInfer<T>) => unknown;
  };

const RESERVED_CLASSES: readonly unknown[] = [Object, Array, Map, Date, Uint8Array];

/**
 * Declares a custom type, so that instances of a class can be used as Nushell values.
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
    if (!/^[a-z][\w-]*$/i.test(name)) throw new Error("the name must be one word of letters, digits, - and _");
    if (isBuiltInType(name) || customTypeNamed(name)) throw new Error("a type with this name already exists");
    if (typeof Class !== "function" || RESERVED_CLASSES.includes(Class))
      throw new Error("`class` must be a class other than Object, Array, Map, Date and Uint8Array");
    if (data && drop) throw new Error("only a handle can have `drop`; remove `data` to make this type a handle");
    const unknownOperator = Object.keys(operators).find(
      (operator) => !Object.values<string>(OPERATORS).includes(operator),
    );
    if (unknownOperator)
      throw new Error(
        `\`${unknownOperator}\` is not a supported operator; use one of ${Object.values(OPERATORS).join(" ")}`,
      );
    const isInstance = (value: object): boolean => value instanceof Class;
    registerCustomType({
      ...declaration,
      isInstance,
      data: data && { ...data, type: parseType(data.type) },
    } as unknown as CustomTypeDefinition);
  } catch (error) {
    throw trimStackTo(customType, new Error(`Invalid declaration of \`${name}\`: ${(error as Error).message}`));
  }
  return { name, class: Class };
}
