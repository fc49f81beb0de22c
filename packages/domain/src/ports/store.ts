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

export interface Reader {
  get<T extends Identified>(collection: Collection<T>, id: string): Promise<T | undefined>;
  /** Every record of a collection, oldest first. */
  all<T extends Identified>(collection: Collection<T>): Promise<T[]>;
  find<T extends Identified>(collection: Collection<T>, query: RecordFilter & Page): Promise<T[]>;
  count<T extends Identified>(collection: Collection<T>, filter: RecordFilter): Promise<number>;

  message<T extends Identified>(log: MessageLog<T>, id: string): Promise<Placed<T> | undefined>;
  /** By position. Without `offset`, the cost does not grow with the conversation. */
  messages<T extends Identified>(
    log: MessageLog<T>,
    conversationId: string,
    range?: MessageRange,
  ): Promise<Placed<T>[]>;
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
 * All state. Inside `work`, await nothing but the handle that it is given: a nested `read` or `write` waits forever,
 * and a model or HTTP call holds up every other request.
 */
export interface Store {
  /** Sees one moment of the store. */
  read<R>(work: (db: Reader) => Promise<R>): Promise<R>;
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
