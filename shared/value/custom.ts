/** The registry of this plugin's custom types. It is global because a process serves exactly one plugin. */
import type { NuType } from "./type.ts";
import type { Value } from "./value.ts";

/** The argument of `customType` as the core uses it, with the author's generic types erased. */
export interface CustomTypeDefinition {
  readonly name: string;
  readonly isInstance: (value: object) => boolean;
  /** How a value is serialized for Nushell to store. Undefined for a handle, whose object stays in this process. */
  readonly data?:
    | { readonly type: NuType; readonly pack: (value: object) => unknown; readonly unpack: (data: Value) => object }
    | undefined;
  readonly show: (value: object) => unknown;
  readonly cell?: (value: object, key: string | number) => unknown;
  readonly compare?: (left: object, right: object) => number;
  /** Operator handlers, keyed by the operator as it is written in Nushell, such as `+`. */
  readonly operators?: Readonly<Record<string, ((left: object, right: Value) => unknown) | undefined>>;
  readonly save?: (value: object, path: string) => unknown;
  readonly drop?: (value: object) => unknown;
}

/** The registered types, newest first, so that a subclass is found before the class that it extends. */
const customTypes: CustomTypeDefinition[] = [];

export function registerCustomType(type: CustomTypeDefinition): void {
  customTypes.unshift(type);
}

export function customTypeNamed(name: string): CustomTypeDefinition | undefined {
  return customTypes.find((type) => type.name === name);
}

export function customTypeOf(value: object): CustomTypeDefinition | undefined {
  return customTypes.length === 0 ? undefined : customTypes.find((type) => type.isInstance(value));
}
