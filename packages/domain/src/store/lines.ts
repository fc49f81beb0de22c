/** Named queues within one process. They keep their order, and need no timer. */
export class Lines {
  readonly #ends = new Map<string, Promise<void>>();

  /** Takes the last place in a line. `turn` resolves when all before it have left. Leaving early is allowed. */
  join(name: string): { turn: Promise<void> | undefined; leave(): void } {
    const turn = this.#ends.get(name);
    let pass = () => {};
    const end = new Promise<void>((resolve) => {
      pass = resolve;
    });
    this.#ends.set(name, end);
    const close = () => {
      if (this.#ends.get(name) === end) this.#ends.delete(name);
      pass();
    };
    return { turn, leave: () => (turn ? void turn.then(close) : close()) };
  }

  /** Runs `work` when its turn comes. */
  async run<R>(name: string, work: () => Promise<R>): Promise<R> {
    const { turn, leave } = this.join(name);
    try {
      if (turn) await turn;
      return await work();
    } finally {
      leave();
    }
  }
}
