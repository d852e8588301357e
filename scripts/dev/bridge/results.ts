/** Counts the checks of `make test-bridge`, and collects the failures to print at the end. */
export class Results {
  passed = 0;
  readonly failures: string[] = [];

  /** Returns whether the check passed. It fails by throwing. */
  async check(title: string, run: () => unknown): Promise<boolean> {
    try {
      await run();
      this.passed++;
      return true;
    } catch (error) {
      this.failures.push(`${title}\n${(error as Error).message}`);
      return false;
    }
  }
}
