import { defineInspect } from "./interop.ts";
import { messageOf } from "./thrown.ts";

/**
 * A range of the user's source code, as byte offsets.
 *
 * @example
 * const typed = await engine.spanContents(context.head);
 */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** The span of a value or error that has no location in the user's source. Nushell calls it `Span::unknown()`. */
export const ZERO_SPAN: Span = { start: 0, end: 0 };

/**
 * What an error points at: one or more parameters (named as in `args` or as declared), a column of the record being
 * processed, or a span.
 */
export type ErrorLocation = string | readonly string[] | { readonly column: string } | Span;

export interface NuErrorOptions {
  /** The text shown under the source code that the error points at. Defaults to the message. */
  readonly label?: string | undefined;
  /** A hint on how to fix the problem, shown below the error. */
  readonly help?: string | undefined;
  /** An identifier for the kind of error, such as `my_plugin::not_found`. */
  readonly code?: string | undefined;
  /** What the error points at. Defaults to the value being processed, or else the command name. */
  readonly at?: ErrorLocation | undefined;
  /** Additional labels. If neither `at` nor `label` is set, these are the only labels. */
  readonly labels?: readonly { readonly text: string; readonly at?: ErrorLocation | undefined }[] | undefined;
  /** A link to more information. */
  readonly url?: string | undefined;
  /** Related errors, shown below this one. */
  readonly inner?: readonly unknown[] | undefined;
}

interface ErrorDetails {
  readonly labels: NonNullable<NuErrorOptions["labels"]>;
  readonly url: string | undefined;
  readonly inner: readonly unknown[];
  /** The nesting depth of the inner errors. */
  readonly depth: number;
}

/** The limit on nested inner errors. It is more than anyone reads, and well below the depth that the engine rejects. */
const MAX_INNER_DEPTH = 32;

/**
 * An error for the user, displayed like Nushell's own. Throw it for bad input or arguments, to point at the cause and
 * suggest a fix.
 *
 * @example
 * if (width < 1) throw new NuError("The width must be at least 1", { at: "width", help: "try 80" });
 */
export class NuError extends Error {
  readonly label: string | undefined;
  readonly help: string | undefined;
  readonly code: string | undefined;
  readonly at: NuErrorOptions["at"];
  /** @internal Grouped in one field, because an author's subclass may define its own `url` or `labels`. */
  readonly extras: ErrorDetails;

  constructor(message: string, options: NuErrorOptions = {}) {
    super(message);
    this.label = options.label;
    this.help = options.help;
    this.code = options.code;
    this.at = options.at;
    const inner = [...(options.inner ?? [])];
    const depth = inner.reduce<number>(
      (deepest, error) => Math.max(deepest, error instanceof NuError ? error.extras.depth + 1 : 1),
      0,
    );
    if (depth > MAX_INNER_DEPTH)
      throw new RangeError(`inner errors are nested more than ${MAX_INNER_DEPTH} levels deep`);
    this.extras = { labels: [...(options.labels ?? [])], url: options.url, inner, depth };
  }
}

/** An error received from the engine. It is sent back as its original bytes, which preserves its labels and causes. */
export class UpstreamError extends NuError {
  readonly bytes: Uint8Array;

  constructor(message: string, options: NuErrorOptions, bytes: Uint8Array) {
    super(message, options);
    this.bytes = bytes;
  }
}

/**
 * An error value inside a list or record. Code that treats it as data raises it, as Nushell does. An error that was
 * thrown must not behave so, because a `catch` block may log it with `JSON.stringify`.
 */
export class ErrorCell extends UpstreamError {
  /** Returns the error to throw for this cell. */
  toError(): UpstreamError {
    return new UpstreamError(this.message, this, this.bytes);
  }

  toJSON(): never {
    throw this.toError();
  }

  /** Using an error value as a number also raises it, instead of giving NaN. `+` may be building a message, so it gets text. */
  [Symbol.toPrimitive](hint: string): string {
    if (hint === "number") throw this.toError();
    return this.toString();
  }
}

// The stack would show only the decoder.
defineInspect(UpstreamError, "NuError", ({ message }) => message);

/** The help for anything from the engine that this version of the library cannot read. */
export const UPGRADE_HELP = "upgrade the plugin; a newer version of it may support this";

/** The types for which `into string` gives the text that a user would expect. */
const PRINTABLE_TYPES = ["int", "float", "bool", "datetime", "filesize", "duration", "glob", "cell-path"];

function conversionToStringHelp(found: string): string | undefined {
  if (found === "binary") return "convert it to text with `decode`";
  return PRINTABLE_TYPES.includes(found) ? "convert it first with `into string`" : undefined;
}

export function wrongTypeError(expected: string, found: string, at: Span, help?: string): NuError {
  return new NuError(`Expected ${expected}, found ${found}`, {
    label: `this is ${found}`,
    help:
      help ?? (/^(?:.* or |oneof<(?:[\w-]+, )*)?string\b/.test(expected) ? conversionToStringHelp(found) : undefined),
    code: "nu_evergreen::type_mismatch",
    at,
  });
}

/**
 * The error for a record with duplicate columns, which a CSV header can produce. Nushell sends such a record but cannot
 * read it back.
 */
export function repeatedColumnError(name: string, at: Span): NuError {
  return new NuError(`A record has more than one column named ${excerpt(name)}`, {
    label: "a plugin cannot return this record to Nushell",
    help: "use `rename` to give each column a unique name",
    code: "nu_evergreen::repeated_column",
    at,
  });
}

/** Quotes user text for an error message. The result is always short and on one line. */
export function excerpt(text: string): string {
  const quoted = JSON.stringify(text.length > 60 ? `${text.slice(0, 60).toWellFormed()}…` : text);
  // A byte-order mark is invisible and often the reason why a name does not match, so it is escaped.
  return quoted.replaceAll("\ufeff", "\\u{feff}");
}

/** Converts a thrown value to text, even if its `toString` is missing or throws. */
export function describeThrown(thrown: unknown): string {
  try {
    return (thrown instanceof Error ? undefined : messageOf(thrown)) ?? String(thrown);
  } catch {
    return "the thrown value cannot be converted to a string";
  }
}
