const CHECK_MS = 250;
const PATIENCE_MS = 1000;

const silent = () => new Error('it does not answer');

/**
 * Tells a silent database from a slow query, which a timeout cannot. When a wait grows long it asks `probe`.
 * If that fails, all waits fail, and so does new work until a probe succeeds.
 */
export class Watchdog {
  readonly #probe: () => Promise<boolean>;
  readonly #waits = new Set<(error: Error) => void>();
  readonly #timer = setInterval(() => void this.#check(), CHECK_MS).unref();
  #heardAt = 0;
  #probing = false;
  #away = false;

  constructor(probe: () => Promise<boolean>) {
    this.#probe = probe;
  }

  guard<T>(work: () => Promise<T>): Promise<T> {
    if (this.#away) return Promise.reject(silent());
    if (this.#waits.size === 0) this.#heardAt = Date.now();
    return new Promise((resolve, reject) => {
      const working = work();
      this.#waits.add(reject);
      const heard = (result: T) => {
        this.#heardAt = Date.now();
        resolve(result);
      };
      working.then(heard, reject).then(() => this.#waits.delete(reject));
    });
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  async #check(): Promise<void> {
    const suspect = () => this.#away || (this.#waits.size > 0 && Date.now() - this.#heardAt > PATIENCE_MS);
    if (this.#probing || !suspect()) return;
    this.#probing = true;
    const answered = await this.#probe();
    this.#probing = false;
    if (answered) this.#heardAt = Date.now();
    this.#away = !answered && suspect();
    if (!this.#away) return;
    for (const reject of this.#waits) reject(silent());
    this.#waits.clear();
  }
}
