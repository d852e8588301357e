/** The types that this plugin has declared for itself. A process is one plugin, so there is one list of them. */
import type { NuType } from "./type.ts";
import type { Value } from "./value.ts";

/** A declaration, without the types that were inferred for its author. */
export interface CustomTypeDefinition {
  readonly name: string;
  readonly isInstance: (value: object) => boolean;
  /** Absent for a handle. */
  readonly data?:
    | { readonly type: NuType; readonly pack: (value: object) => unknown; readonly unpack: (data: Value) => object }
    | undefined;
  readonly show: (value: object) => unknown;
  readonly cell?: (value: object, key: string | number) => unknown;
  readonly compare?: (left: object, right: object) => number;
  /** By their spelling in Nushell. */
  readonly operators?: Readonly<Record<string, ((left: object, right: Value) => unknown) | undefined>>;
  readonly save?: (value: object, path: string) => unknown;
  readonly drop?: (value: object) => unknown;
}

/** Newest first, so that a subclass is found before the class that it extends. */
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
