/** Helpers that make the value classes behave well in ordinary JavaScript: under `JSON.stringify` and `console.log`. */

/** The method that `console.log`, `Bun.inspect` and `util.inspect` call. It is named here to avoid loading `node:util`. */
export const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");

/**
 * Makes `console.log` print the instances of a class as `name(text)`, such as `Duration(1min 30sec)`.
 *
 * The default `format` is not simply `String`, because using that constructor as a value stops `--trim` from removing
 * 3.7 MB of Bun from every executable.
 */
export function defineInspect<T>(
  Class: { prototype: T },
  name: string,
  format = (value: T): string => `${value}`,
): void {
  Object.defineProperty(Class.prototype, INSPECT, {
    value(this: T): string {
      return `${name}(${format(this)})`;
    },
  });
}

/**
 * Returns what a `toJSON` method must return for `JSON.stringify` to write exactly these digits. That is a number
 * wherever possible, because other serializers also call `toJSON`, and few of them support `JSON.rawJSON`.
 */
export function intToJson(int: bigint): number | object {
  const digits = String(int);
  return String(Number(int)) === digits ? Number(int) : JSON.rawJSON(digits);
}
