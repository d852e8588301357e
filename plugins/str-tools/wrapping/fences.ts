/**
 * Tracks blocks between two fence lines, at any indentation. CommonMark does not see a fence that directly follows an
 * HTML tag or is indented by four, but MDX and MkDocs do.
 */
export class FenceTracker {
  private readonly opener: RegExp;
  private open: { readonly fence: string; readonly at: number; readonly quotes: string } | undefined;

  /** `opener` matches the fence characters at the start of an opening line. */
  constructor(opener: RegExp) {
    this.opener = opener;
  }

  /** Whether the line is in a block, including its fences. `at` is the offset after the line's margin. */
  contains(plain: string, at: number): boolean {
    const { open } = this;
    const body = plain.slice(at);
    if (!open) {
      const fence = this.opener.exec(body)?.[0];
      if (fence) this.open = { fence, at, quotes: plain.slice(0, at).replace(/[^>]/g, "") };
      return fence !== undefined;
    }
    if (!body.startsWith(open.fence)) return true;
    const hasSameMargin = at < open.at + 4 && plain.slice(0, at).replace(/\s/g, "") === open.quotes;
    if (hasSameMargin && this.opener.exec(body)?.[0] === body.trimEnd()) this.open = undefined;
    return true;
  }
}
