import type { TranscriptMessage } from '../../generated/elva/types.gen.ts';
import { isoTime } from '../../ports/clock.ts';
import type { Writer } from '../../ports/store.ts';
import type { Ports } from '../../services.ts';
import { type Entry, type Message, messages } from './records.ts';

/** Adds to a transcript, whose times never go backwards. Hold the conversation's lock. */
export async function appendEntry(
  db: Writer,
  { ids, clock }: Pick<Ports, 'ids' | 'clock'>,
  conversationId: string,
  entry: Entry,
  at = clock.now(),
): Promise<Message> {
  const [last] = await db.messages(messages, conversationId, { order: 'descending', limit: 1 });
  const createdAt = Math.max(at, last?.createdAt ?? at);
  return db.addMessage(messages, conversationId, { ...entry, id: ids.uuid(), createdAt });
}

/** An assistant entry that only calls tools is kept for the model, but is no message. */
const isSilentCall = (entry: Entry): boolean => 'toolCalls' in entry && entry.content === '';

export function showTranscript(stored: Message[], all: boolean): TranscriptMessage[] {
  return stored
    .filter((message) => (message.role === 'system' || message.role === 'tool' ? all : !isSilentCall(message)))
    .map((message) => ({
      role: message.role,
      content: message.content,
      timestamp: isoTime(message.createdAt),
      ...(message.role === 'admin' && { metadata: { username: message.username, source: 'api' } }),
    }));
}
