/** A condition variable for promises: `notify` wakes everything that is in `wait`. */
export class Notifier {
  private next: PromiseWithResolvers<void> | undefined;

  wait(): Promise<void> {
    this.next ??= Promise.withResolvers();
    return this.next.promise;
  }

  notify(): void {
    this.next?.resolve();
    this.next = undefined;
  }
}
