/** A stretch of the user's source text, in bytes. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface NuErrorOptions {
  /** The text under the source that the error points at. Defaults to the message. */
  readonly label?: string | undefined;
  readonly help?: string | undefined;
  readonly code?: string | undefined;
  /**
   * What to point at: parameters by their names in `args`, a column of the record in hand, or a span.
   * Defaults to the value in hand, or else the command's name.
   */
  readonly at?: string | readonly string[] | { readonly column: string } | Span | undefined;
}

/** The user's mistake, shown as Nushell shows its own. Anything else that a handler throws is reported as a bug. */
export class NuError extends Error {
  readonly label: string | undefined;
  readonly help: string | undefined;
  readonly code: string | undefined;
  readonly at: NuErrorOptions["at"];

  constructor(message: string, options: NuErrorOptions = {}) {
    super(message);
    this.label = options.label;
    this.help = options.help;
    this.code = options.code;
    this.at = options.at;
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
