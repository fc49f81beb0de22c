import fc from 'fast-check';
import type { ContentBlock, ModelMessage } from '../../../generated/domus/types.gen.ts';
import type { Row } from '../reads.ts';
import type { Place } from '../requests.ts';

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
  /** How many writes the conversation had before it. */
  write: number;
  appended?: boolean;
  /** It has been read back, so its own write is not to blame if it goes missing. */
  seen?: boolean;
  id?: string;
}

export interface VoiceTurn {
  via: 'voice';
  id: string;
  messages: Spoken[];
}

export type Turn = ChatTurn | VoiceTurn;

/** What a conversation must look like. */
export interface Conversation extends Place {
  /** Oldest first. */
  turns: Turn[];
  writes: number;
  /** As add-messages gave it, until a chat turn may have generated another. */
  title?: string;
  /** The messages of finished chat turns, as history last showed them. */
  settled: Row[];
  /** Reads that have disagreed with the model. They are not compared again, so that no other write takes the blame. */
  doubted: Set<'history' | 'rounds'>;
}

export interface Model {
  slots: (Conversation | undefined)[];
}

export const slot = fc.constantFrom<number>(0, 0, 0, 1);

export function emptyConversation(place: Place): Conversation {
  return { ...place, turns: [], writes: 0, settled: [], doubted: new Set() };
}

export const chatTurns = ({ turns }: Conversation): ChatTurn[] => turns.filter((turn) => turn.via !== 'voice');
export const voiceTurns = ({ turns }: Conversation): VoiceTurn[] => turns.filter((turn) => turn.via === 'voice');

/** Whether memory mode stores anything is open. */
export const isStored = ({ via }: ChatTurn): boolean => via !== 'memory';
