export type Path = (string | number)[];

/** Changes a data file's text, and leaves the rest of it, comments included, as its author wrote it. */
export interface Editor {
  /** Sets a key of an object. */
  set(path: Path, value: unknown): void;
  /** Puts an item into a list, before the one that has that index now. */
  insert(list: Path, index: number, value: unknown): void;
  /** Takes an item out of a list. Its comments stay, followed by `ORPHANED`. */
  remove(list: Path, index: number): void;
  text(): string;
}

export const ORPHANED = ' (What stood under this comment was removed.)';
