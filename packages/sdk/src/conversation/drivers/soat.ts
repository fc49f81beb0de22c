import type { GenerateConversationMessageResult, Soat } from '../../apis/soat/index.ts';
import type { RequestOptions } from '../../core/options.ts';
import type { Driver, Opening, Turn, TurnOptions } from '../driver.ts';
import { required } from '../required.ts';
import type { ConversationEvent } from '../types.ts';

/** SOAT stores the message with one call, and answers it whole with another. */
export async function openSoat(soat: Soat, { id, agentId, signal, ...fields }: Opening): Promise<Driver> {
  if (!id) required('agentId', agentId);
  const raw = await (id
    ? soat.getConversation({ path: { conversation_id: id }, signal })
    : soat.createConversation({ body: fields, signal }));
  const path = { conversation_id: id || raw.id };
  let generating: Promise<unknown> | undefined;

  async function list(options?: RequestOptions) {
    const stored = [];
    for await (const message of soat.listConversationMessages({ ...options, path })) stored.push(message);
    return stored;
  }

  /** Lets the last reply be stored first, and finds the agent before anything is changed. */
  async function answer({ body, ...options }: TurnOptions, change: (options: RequestOptions) => Promise<unknown>) {
    await generating;
    agentId ||= (await list(options)).findLast((message) => message.agent_id)?.agent_id;
    const agent_id = required('agentId', agentId);
    if (options.signal.aborted) throw options.signal.reason;
    // A change that was aborted half way would leave a retry in doubt of what is stored.
    await change({ ...options, signal: undefined });
    const result = soat.generateConversationMessage({ ...options, path, body: { ...body, agent_id } });
    generating = result.catch(() => {});
    return { events: read(result) } satisfies Turn;
  }

  return {
    vendor: 'soat',
    id: path.conversation_id,
    raw,
    send: (message, turn) =>
      answer(turn, (options) => soat.addConversationMessage({ ...options, path, body: { role: 'user', message } })),
    regenerate: (turn) =>
      answer(turn, async (options) => {
        for (const { role, document_id } of (await list(options)).reverse()) {
          if (role !== 'assistant') break;
          await soat.removeConversationMessage({ ...options, path: { ...path, document_id } });
        }
      }),
    messages: async (options) =>
      (await list(options)).map((raw) => ({ id: raw.document_id, role: raw.role, text: raw.content ?? '', raw })),
  };
}

async function* read(result: Promise<GenerateConversationMessageResult>): AsyncGenerator<ConversationEvent> {
  const raw = await result;
  if (raw.status === 'requires_action') {
    for (const call of raw.required_action?.tool_calls ?? []) {
      yield { type: 'tool', id: call.id, name: call.tool_name, input: call.args, requiresAction: true, raw: call };
    }
  } else {
    yield { type: 'text', text: raw.content, raw };
  }
  yield { type: 'done', raw };
}
