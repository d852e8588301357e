/**
 * A stretch of the user's source text, in bytes.
 *
 * @example
 * const typed = await engine.spanContents(context.head);
 */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** The span of a value or error that has no place in the user's source. Nushell calls it `Span::unknown()`. */
export const ZERO_SPAN: Span = { start: 0, end: 0 };

/** Parameters by their names, as in `args` or as declared, a column of the record in hand, or a span. */
export type ErrorLocation = string | readonly string[] | { readonly column: string } | Span;

export interface NuErrorOptions {
  /** The text under the source that the error points at. Defaults to the message. */
  readonly label?: string | undefined;
  readonly help?: string | undefined;
  readonly code?: string | undefined;
  /** What to point at. Defaults to the value in hand, or else the command's name. */
  readonly at?: ErrorLocation | undefined;
  /** More places to point at. Without `at` or `label`, the only ones. */
  readonly labels?: readonly { readonly text: string; readonly at?: ErrorLocation | undefined }[] | undefined;
  /** A page that says more. */
  readonly url?: string | undefined;
  /** Errors to show under this one. */
  readonly inner?: readonly unknown[] | undefined;
}

interface ErrorDetails {
  readonly labels: NonNullable<NuErrorOptions["labels"]>;
  readonly url: string | undefined;
  readonly inner: readonly unknown[];
  /** How many levels of inner errors it has. */
  readonly depth: number;
}

/** Far more than anybody reads, and far less than the engine refuses. */
const MAX_INNER_DEPTH = 32;

/**
 * The user's mistake, shown as Nushell shows its own. Anything else that a handler throws is reported as a bug.
 *
 * @example
 * if (width < 1) throw new NuError("The width must be at least 1", { at: "width", help: "try 80" });
 */
export class NuError extends Error {
  readonly label: string | undefined;
  readonly help: string | undefined;
  readonly code: string | undefined;
  readonly at: NuErrorOptions["at"];
  /** @internal Kept apart, since a plugin's subclass may have a `url` or `labels` of its own. */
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
    if (depth > MAX_INNER_DEPTH) throw new RangeError(`errors are nested more than ${MAX_INNER_DEPTH} deep`);
    this.extras = { labels: [...(options.labels ?? [])], url: options.url, inner, depth };
  }
}

/** An error that came from the engine. It goes back as the bytes it came in, labels and causes included. */
export class UpstreamError extends NuError {
  readonly bytes: Uint8Array;

  constructor(message: string, options: NuErrorOptions, bytes: Uint8Array) {
    super(message, options);
    this.bytes = bytes;
  }
}

export function wrongType(expected: string, found: string, at: Span, help?: string): NuError {
  return new NuError(`Expected ${expected}, found ${found}`, {
    label: `this is ${found}`,
    help: help ?? (expected.split(" or ").includes("string") ? "convert it first with `into string`" : undefined),
    code: "nu_evergreen::type_mismatch",
    at,
  });
}

/** A CSV header can make such a record. Nushell sends it, but refuses to read it. */
export function repeatedColumn(name: string, at: Span): NuError {
  return new NuError(`A record has more than one column named ${excerpt(name)}`, {
    label: "a plugin cannot give this back to Nushell",
    help: "give each column a name of its own first, with `rename`",
    code: "nu_evergreen::repeated_column",
    at,
  });
}

/** Text for a message: quoted, on one line and short, whatever the user gave. */
export function excerpt(text: string): string {
  const quoted = JSON.stringify(text.length > 60 ? `${text.slice(0, 60).toWellFormed()}…` : text);
  // A byte-order mark is often the whole reason why a name does not match.
  return quoted.replaceAll("\ufeff", "\\u{feff}");
}

export function describeThrown(thrown: unknown): string {
  try {
    return String(thrown);
  } catch {
    return "a value that cannot be shown was thrown";
  }
}
