import type { ContentBlock, Domus, Message, SendMessageResponse } from '../../apis/domus/index.ts';
import { hasFailed, textOf, wasStopped } from '../../apis/domus/messages.ts';
import type { Driver, Opening } from '../driver.ts';
import type { ConversationEvent, ConversationMessage, ToolEvent } from '../types.ts';

/** Domus answers in the background. The reply is what its history gains from one look to the next. */
export async function openDomus(domus: Domus, { id, agentId: _, signal, ...fields }: Opening): Promise<Driver> {
  if (id) await domus.getChatConversationHistory({ path: { id }, query: { limit: 1 }, signal });
  const metadata = { client_instance_id: randomId(), source: 'app', ...fields };

  const driver: Driver = {
    vendor: 'domus',
    id: id || undefined,
    async send(content, options) {
      const contents = [{ id: randomId(), type: 'text', content } as const];
      const body = { metadata, ...options.body, conversation_id: driver.id, contents, stream_enabled: true };
      // Only the answer names the turn, so an aborted request would leave a turn that nobody can stop.
      const sent = await domus.sendChatMessage({ ...options, body, signal: undefined });
      driver.id = sent.conversation_id;
      return {
        events: read(domus.followTurn(sent, options), sent),
        interrupt: () => domus.stopTurn(sent, { headers: options.headers }),
      };
    },
    async interrupt() {
      if (driver.id) await domus.stopTurn({ conversation_id: driver.id });
    },
    async messages(options) {
      const { id } = driver;
      const stored: ConversationMessage<Message>[] = [];
      if (!id) return stored;
      for await (const raw of domus.getChatConversationHistory({ ...options, path: { id }, query: { limit: 100 } })) {
        const { role } = raw;
        if (role === 'tool') continue;
        // Such as `streaming` or `generating`.
        const isCut = /ing$/i.test(raw.status) || hasFailed(raw) || wasStopped(raw);
        stored.push({ id: raw.id, role, text: textOf(raw), ...(isCut && { incomplete: true }), raw });
      }
      return stored.sort((a, b) => a.raw.sequence - b.raw.sequence);
    },
  };
  return driver;
}

async function* read(
  looks: AsyncIterable<Message[]>,
  sent: SendMessageResponse,
): AsyncGenerator<ConversationEvent | null> {
  const seen = new Map<string, string>();
  let last: Message | undefined;
  for await (const answers of looks) {
    last = answers.at(-1);
    for (const raw of answers) {
      const before = seen.get(raw.id) ?? '';
      const text = raw.role === 'tool' ? '' : textOf(raw);
      if (!before.startsWith(text)) {
        // Text that has been given out cannot be taken back, so a message that is rewritten comes again.
        const grew = before && text.startsWith(before);
        if (!grew) yield null;
        seen.set(raw.id, text);
        yield { type: 'text', text: text.slice(grew ? before.length : 0), raw };
      }
      for (const block of raw.contents ?? []) {
        const card = JSON.stringify(block);
        if (block.type !== 'card' || seen.get(card)) continue;
        seen.set(card, card);
        yield toolEvent(block);
      }
    }
  }
  // Somebody else stopped it. With no `done`, it is not passed off as whole.
  if (!last || !wasStopped(last)) yield { type: 'done', raw: sent };
}

/** What a card holds is not documented, so these names are inferred. */
function toolEvent(raw: ContentBlock): ToolEvent {
  const card = { ...raw.metadata, ...(raw.content as object) } as Record<string, string | undefined>;
  const name = card.name ?? raw.type;
  return { type: 'tool', id: card.tool_call_id ?? raw.id, name, input: card.arguments, output: card.result, raw };
}

/** A page that is not served over HTTPS has no `randomUUID`. */
const randomId = (): string => crypto.randomUUID?.() ?? `${Math.random()}`;
