/**
 * How Nushell's releases differ: the one place that names a release. The engine ignores a key that it does not know,
 * so what is only an added key is always sent. An unknown variant or a missing key is fatal.
 */

export const OLDEST_MINOR = 98;
export const OLDEST_RELEASE: string = `0.${OLDEST_MINOR}.0`;

/** The minor release that brought each change. */
const CHANGES = {
  /** `collect` is compiled away like the keywords below. */
  compiledCollect: 111,
  /** A float range's items are rounded to its step, and one shorter than 1 gets a finer step by default. */
  roundedRanges: 114,
  /** Ranges and cell paths travel as text. Neither side takes the other form. */
  textForms: 114,
} as const;

export type Dialect = { readonly [Change in keyof typeof CHANGES]: boolean };

/** A release that is newer than this table gets the newest dialect. */
export function dialectFor(minor: number): Dialect {
  return Object.fromEntries(Object.entries(CHANGES).map(([change, since]) => [change, minor >= since])) as Dialect;
}

/** The parser or compiler deals with these. Run as commands they fail, and on most releases panic the shell. */
const KEYWORDS = "break,const,continue,export-env,for,if,let,loop,match,mut,overlay hide,return,try,unlet,while";

export function isKeyword(command: string, dialect: Dialect): boolean {
  return command === "collect" ? dialect.compiledCollect : KEYWORDS.split(",").includes(command);
}
