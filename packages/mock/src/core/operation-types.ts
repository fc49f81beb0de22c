import type { OperationTypes } from '@turnwise/domain';

export type OperationId<Operations extends OperationTypes> = keyof Operations & string;

/** What an operation may answer. */
export type ReplyOf<Operations extends OperationTypes, Id extends keyof Operations> = Operations[Id]['reply'];

/** One event of the replies that stream. */
export type EventOf<Reply> = Reply extends { events: AsyncIterable<infer Event> } ? Event : never;

/** The operations that can answer with a stream. */
export type StreamingId<Operations extends OperationTypes> = {
  [Id in OperationId<Operations>]: [EventOf<ReplyOf<Operations, Id>>] extends [never] ? never : Id;
}[OperationId<Operations>];
