/** Input that an algorithm cannot work on. `reporting` makes an error for Nushell of it. */
export class Fault extends Error {
  readonly help: string | undefined;

  constructor(message: string, help?: string) {
    super(message);
    this.help = help;
  }
}

/** Names a place as `str substring` counts, so that the user can look there. */
export function placeIn(text: string, at: number): string {
  return `byte offset ${Buffer.byteLength(text.slice(0, at))}`;
}
