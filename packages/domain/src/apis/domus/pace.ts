import type { TurnEvent } from '../../agent/run-turn.ts';

const THINKING_SHARE = 1 / 3;
// Each piece is a write to the store.
const MOST_PIECES = 10;

type Wait = (ms: number) => Promise<void>;

/**
 * Makes a turn last `ms` longer. The built-in engine answers at once, so no client could see its turn active, follow it
 * or interrupt it. The turn first waits in silence, and then says its last message piece by piece.
 */
export async function* paced(events: AsyncIterable<TurnEvent>, ms: number, wait: Wait): AsyncGenerator<TurnEvent> {
  const thinkingMs = Math.round(ms * THINKING_SHARE);
  await wait(thinkingMs);
  const words: TurnEvent[] = [];
  try {
    for await (const event of events) {
      if (event.type === 'text') {
        words.push(event);
        continue;
      }
      const isLast = event.type === 'message' && event.message.role === 'assistant' && !event.message.toolCalls;
      yield* isLast ? spread(words.splice(0), ms - thinkingMs, wait) : words.splice(0);
      yield event;
    }
  } catch (error) {
    // What was said before a failure is the turn's last message.
    yield* spread(words, ms - thinkingMs, wait);
    throw error;
  }
}

async function* spread(words: TurnEvent[], ms: number, wait: Wait): AsyncGenerator<TurnEvent> {
  const pieces = Math.min(Math.max(words.length, 1), MOST_PIECES);
  const share = (whole: number, piece: number) => Math.round((whole * piece) / pieces);
  for (let piece = 0; piece < pieces; piece++) {
    yield* words.slice(share(words.length, piece), share(words.length, piece + 1));
    await wait(share(ms, piece + 1) - share(ms, piece));
  }
}
