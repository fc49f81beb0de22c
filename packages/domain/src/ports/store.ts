/** Anything with an id. It is kept as JSON, so every string comes back as it went in. */
export interface Identified {
  id: string;
}

/** A kind of record. Declaring one needs no migration. */
export interface Collection<T extends Identified> {
  name: string;
  /** The keys under which `find` and `count` see a record. */
  keys?(record: T): string[];
  /** What `find` sorts by. Records of equal rank stay in the order of their first `put`. Default: 0. */
  rank?(record: T): number;
}

export interface Page {
  order?: 'ascending' | 'descending';
  limit?: number;
  offset?: number;
}

export interface RecordFilter {
  /** A record matches, once, if it has any of these keys. */
  keys: string[];
  /** Inclusive. */
  maxRank?: number;
}

/** A kind of message. Its ids are unique across conversations. */
export interface MessageLog<T extends Identified> {
  name: string;
  /** The position of a conversation's first appended message. */
  firstPosition: number;
  /** Never set: it carries the message type. */
  readonly message?: T;
}

export type Placed<T> = T & { conversationId: string; position: number };

/** Both bounds are exclusive positions. */
export interface MessageRange extends Page {
  after?: number;
  before?: number;
}

/** The most that one batch may hold. Its first item is always taken, however large. */
export interface Budget {
  items: number;
  /** About this many bytes of stored JSON. */
  size: number;
}

/** The start of what a query finds. */
export interface Batch<T, Bookmark> {
  items: T[];
  /** The characters of their stored JSON. */
  size: number;
  /** Set if the budget left something out. The same query with this as `from` finds what follows. */
  next?: Bookmark;
}

/** A place in a list of records. `serial` counts records in the order of their first `put`. */
export interface RecordBookmark {
  rank: number;
  serial: number;
}

/** A place in a conversation. It follows its message when that is moved up. */
export interface MessageBookmark {
  id: string;
  position: number;
}

export type RecordQuery = RecordFilter & Page & { from?: RecordBookmark };
export type MessageQuery = MessageRange & { from?: MessageBookmark };

/** `all`, `find` and `messages` load all that they match. What callers can make long is read in batches. */
export interface Reader {
  get<T extends Identified>(collection: Collection<T>, id: string): Promise<T | undefined>;
  /** Every record of a collection, oldest first. */
  all<T extends Identified>(collection: Collection<T>): Promise<T[]>;
  find<T extends Identified>(collection: Collection<T>, query: RecordFilter & Page): Promise<T[]>;
  findBatch<T extends Identified>(
    collection: Collection<T>,
    query: RecordQuery,
    budget: Budget,
  ): Promise<Batch<T, RecordBookmark>>;
  /** For one key of a list that an API shows with its total, the cost does not grow with the list. */
  count<T extends Identified>(collection: Collection<T>, filter: RecordFilter): Promise<number>;

  message<T extends Identified>(log: MessageLog<T>, id: string): Promise<Placed<T> | undefined>;
  /** By position. Without `offset`, the cost does not grow with the conversation. */
  messages<T extends Identified>(
    log: MessageLog<T>,
    conversationId: string,
    range?: MessageRange,
  ): Promise<Placed<T>[]>;
  messageBatch<T extends Identified>(
    log: MessageLog<T>,
    conversationId: string,
    query: MessageQuery,
    budget: Budget,
  ): Promise<Batch<Placed<T>, MessageBookmark>>;
  countMessages<T extends Identified>(log: MessageLog<T>, conversationId: string): Promise<number>;
}

export interface Writer extends Reader {
  /** Takes one more lock, until the transaction ends. Take locks in a fixed order. */
  lock(name: string): Promise<void>;
  /** Runs `action` once the transaction has committed, and never if it fails. */
  afterCommit(action: () => void): void;

  /** Creates or replaces. */
  put<T extends Identified>(collection: Collection<T>, record: T): Promise<void>;
  delete<T extends Identified>(collection: Collection<T>, id: string): Promise<void>;

  /**
   * Adds a message after the last, or at `position`. If that is taken, it and all later messages move up by one.
   * Hold the conversation's lock.
   */
  addMessage<T extends Identified>(
    log: MessageLog<T>,
    conversationId: string,
    message: T,
    position?: number,
  ): Promise<Placed<T>>;
  /** Replaces the message with this id, if there is one, where it stands. */
  replaceMessage<T extends Identified>(log: MessageLog<T>, message: T): Promise<void>;
  /** Leaves a gap. */
  deleteMessage<T extends Identified>(log: MessageLog<T>, id: string): Promise<void>;
  deleteMessages<T extends Identified>(log: MessageLog<T>, conversationId: string): Promise<void>;
}

/**
 * All state. Inside `work`, await nothing but the handle that it is given: a model or HTTP call holds up every
 * other request. A nested `read` or `write` is no part of the outer one, and throws if it would have to wait for it.
 */
export interface Store {
  /** Sees one moment of the store. A `background` read lets other callers go first. */
  read<R>(work: (db: Reader) => Promise<R>, options?: { background?: boolean }): Promise<R>;
  /**
   * One transaction: a throw undoes all of it. Transactions that share a lock run one after the other, in every
   * process. Others may overlap, so read what you change under its lock. After a deadlock `work` runs again, so
   * leave effects outside the store to `afterCommit`.
   */
  write<R>(lock: string, work: (db: Writer) => Promise<R>): Promise<R>;
  close(): Promise<void>;
}

/** The database cannot be reached for now. Requests answer 503. */
export class StoreUnavailableError extends Error {
  override readonly name = 'StoreUnavailableError';
}

/** The name of the lock that guards one record. */
export const lockOf = (collection: { name: string }, id: string): string => `${collection.name}/${id}`;
