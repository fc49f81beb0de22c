import type { RequestOptions } from '../../core/options.ts';
import { ApiError } from '../../errors/api-error.ts';
import type { DomusMethods } from '../../generated/domus/client.ts';
import { PAGE_SIZE } from './pagers.ts';

/** The turn that a conversation is answering. Only the list shows it, and `undefined` means that it does not say. */
export async function readActiveTurn(
  domus: DomusMethods,
  id: string,
  options?: RequestOptions,
): Promise<string | null | undefined> {
  for await (const conversation of domus.listChatConversations({ ...options, query: { limit: PAGE_SIZE } })) {
    if (conversation.id === id) return conversation.active_turn_id;
  }
  return undefined;
}

export interface TurnToStop {
  conversation_id: string;
  turn_id?: string | undefined;
}

export async function stopTurn(domus: DomusMethods, turn: TurnToStop, options?: RequestOptions): Promise<void> {
  const { conversation_id } = turn;
  const readActive = () => readActiveTurn(domus, conversation_id, options);
  const turn_id = turn.turn_id ?? (await readActive());
  if (!turn_id) return;
  try {
    await domus.interruptChatTurn({ ...options, path: { id: turn_id }, body: { conversation_id, turn_id } });
  } catch (error) {
    // Domus does not say how it refuses a turn that has just ended, so the list has to tell.
    if (!(error instanceof ApiError) || error.status >= 429 || (await readActive()) === turn_id) throw error;
  }
}
