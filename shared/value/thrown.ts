/** Classifies what a handler or one of its libraries has thrown. In JavaScript, that can be any value. */

/**
 * The errors with which JavaScript and `node:assert` report incorrect code. `SyntaxError` is not one of them: at run time
 * it comes from parsing data, as in `JSON.parse`, `BigInt` or `RegExp`.
 */
const PROGRAMMING_ERRORS = ["TypeError", "RangeError", "ReferenceError", "AssertionError"];

const MAX_CAUSES = 8;

/** Returns the message of an error, of an object like one, or of a thrown string. Anything else has none. */
export function messageOf(thrown: unknown): string | undefined {
  if (typeof thrown === "string") return thrown;
  const { message, name } = (thrown ?? {}) as Partial<Error>;
  if (typeof message !== "string") return undefined;
  // An `AggregateError` often has an empty message.
  return message || (typeof name === "string" ? name : undefined);
}

/**
 * Whether the plugin's code is at fault, as opposed to a server, a file or the input.
 *
 * Libraries have nothing in common in how they report an operational error: `pg` throws a plain `Error` when its server
 * goes away. So the rule recognizes programming errors instead. `fetch` reports a network failure as a `TypeError`, but
 * with the fields of a system error.
 */
export function isProgrammingError(thrown: unknown): boolean {
  if (messageOf(thrown) === undefined) return true;
  const { name, errno, syscall } = thrown as NodeJS.ErrnoException;
  return PROGRAMMING_ERRORS.includes(name) && errno === undefined && syscall === undefined;
}

/** Returns the messages of an error's causes, without those that an earlier message already contains. */
export function causeMessages(thrown: unknown): string[] {
  const chain = [thrown];
  const messages = [messageOf(thrown) ?? ""];
  for (let index = 0; index < Math.min(chain.length, MAX_CAUSES); index++) {
    const error = chain[index];
    const message = messageOf(error);
    if (message && !messages.some((earlier) => earlier.includes(message))) messages.push(message);
    if (error instanceof AggregateError) chain.push(...error.errors.slice(0, MAX_CAUSES));
    if (error instanceof Error && error.cause !== undefined) chain.push(error.cause);
  }
  return messages.slice(1);
}
