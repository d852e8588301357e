/** Lets tasks wait for the next change. */
export class Waiter {
  private next: PromiseWithResolvers<void> | undefined;

  wait(): Promise<void> {
    this.next ??= Promise.withResolvers();
    return this.next.promise;
  }

  wake(): void {
    this.next?.resolve();
    this.next = undefined;
  }
}
