/** Thrown by an algorithm for invalid input. The algorithms know nothing of Nushell, so `withNuErrors` converts it. */
export class InputError extends Error {
  readonly help: string | undefined;

  constructor(message: string, help?: string) {
    super(message);
    this.help = help;
  }
}

/** Describes a UTF-16 offset in UTF-8 bytes, which is the unit that the user can pass to `str substring`. */
export function describeOffset(text: string, at: number): string {
  return `byte offset ${Buffer.byteLength(text.slice(0, at))}`;
}
