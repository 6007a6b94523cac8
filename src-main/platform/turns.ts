/** Runs pieces of work one at a time, in the order given. One that fails does not stop the next. */
export class Turns {
  #last: Promise<unknown> = Promise.resolve();

  take<Result>(work: () => Promise<Result> | Result): Promise<Result> {
    const result = this.#last.then(work);
    this.#last = result.catch(() => undefined);
    return result;
  }

  /** Settles when all that has been given so far has ended. */
  async ended(): Promise<void> {
    await this.#last;
  }
}
