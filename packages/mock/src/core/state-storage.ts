import { type Saved, savedIn, toData } from './snapshot.ts';

/** The part of Web Storage that the mock uses. `sessionStorage` and `localStorage` have it. */
export interface MockStorage {
  getItem(key: string): string | null | undefined;
  setItem(key: string, value: string): void;
  removeItem(key: string): void;
}

/** Keeps one API's state in Web Storage. A storage that is full or damaged costs the state, and never the page. */
export class StateStorage {
  readonly #storage: MockStorage;
  readonly #api: string;
  readonly #key: string;
  #hasWarned = false;

  constructor(storage: MockStorage, api: string, url: string) {
    this.#storage = storage;
    this.#api = api;
    this.#key = `turnwise-mock:${api}:${url}`;
  }

  load(): Promise<Saved> | undefined {
    try {
      const text = this.#storage.getItem(this.#key);
      return text ? savedIn(JSON.parse(text), this.#api) : undefined;
    } catch (error) {
      console.warn(`[turnwise] The state stored under "${this.#key}" cannot be read, so the mock starts anew.`, error);
      return undefined;
    }
  }

  save(saved: Saved): void {
    this.#change(() => this.#storage.setItem(this.#key, JSON.stringify(toData({ [this.#api]: saved }))));
  }

  clear(): void {
    this.#change(() => this.#storage.removeItem(this.#key));
  }

  #change(change: () => void): void {
    try {
      change();
      this.#hasWarned = false;
    } catch (error) {
      if (this.#hasWarned) return;
      this.#hasWarned = true;
      console.warn(
        `[turnwise] The storage refused the ${this.#api} mock's state, so a reload will bring back an older one. ` +
          'If it is full, arrange less or call reset().',
        error,
      );
    }
  }
}
