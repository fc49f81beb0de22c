import type { ContentBlock, Message, ModelMessage } from '../../generated/domus/types.gen.ts';
import { fc, rulesFor } from '../../packs/authoring.ts';
import type { Place } from './requests.ts';
import { rule } from './rule.ts';

/** A message of history. Its sequence is a 64-bit integer, which may have more digits than a number keeps. */
export type Row = Omit<Message, 'sequence'> & { sequence: bigint };

export interface ChatTurn {
  via: 'blocking' | 'memory' | 'stream';
  id: string;
  /** It stands in the first block. */
  mark: string;
  contents: ContentBlock[];
  messageId: string;
  sequence: bigint;
  /** It is in stream mode, and has not been seen to end. */
  running?: boolean;
  /** What a blocking send answered. */
  reply?: ContentBlock[];
}

export interface Spoken extends ModelMessage {
  /** No other message of its role holds it. */
  mark: string;
  /** How many messages the conversation had before its write. */
  write: number;
  appended?: boolean;
  /** It has been read back, so its own write is not to blame if it goes missing. */
  seen?: boolean;
  id?: string;
}

/** What a conversation must look like. Its turns are oldest first. */
export interface Conversation extends Place {
  chat: ChatTurn[];
  voice: { id: string; messages: Spoken[] }[];
  /** As add-messages gave it, until a chat turn may have generated another. */
  title?: string;
  /** The messages of finished chat turns, as history last showed them. */
  settled: Row[];
  /** All of history, as it was read for the pages of a conversation with so many writes. */
  whole?: { writes: number; value: Row[]; show(): void; fromNewest?: boolean };
  /** Reads that have disagreed with the model. They are not compared again, so that no other write takes the blame. */
  doubted: Set<'history' | 'rounds'>;
}

export const modelOf = (place: Place): Conversation => ({
  ...place,
  chat: [],
  voice: [],
  settled: [],
  doubted: new Set(),
});
export const spokenIn = ({ voice }: Conversation): Spoken[] => voice.flatMap(({ messages }) => messages);
export const hasTurn = ({ chat, voice }: Conversation, id: string) =>
  [...chat, ...voice].some((turn) => turn.id === id);

/** A command works on the conversation in one of two slots. */
export const command = rulesFor<'domus', (Conversation | undefined)[]>();
export const slot = fc.constantFrom<number>(0, 0, 0, 1);

/** Each read that is held to the model judges it. */
export const nothingElse = rule({
  id: 'writes/change-nothing-else',
  promise: 'A write leaves earlier messages and other conversations as they were.',
  harm: 'data',
  pointer: '#/paths',
});
