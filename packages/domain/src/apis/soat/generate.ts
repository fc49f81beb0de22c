import { readHistory, TOO_LONG_FOR_A_PROMPT } from '../../agent/history.ts';
import { completeTurn, type Turn } from '../../agent/run-turn.ts';
import { toolsOf } from '../../directory/agent.ts';
import { getOwned } from '../../directory/owned.ts';
import { chooseModel } from '../../directory/provider.ts';
import type { GenerateConversationMessageRequest } from '../../generated/soat/types.gen.ts';
import type { HandlerContext } from '../../http/handler.ts';
import { Refusal } from '../../http/refusal.ts';
import type { PromptMessage } from '../../ports/model.ts';
import { percentEncode } from '../../security/encoding.ts';
import type { Services } from '../../services.ts';
import { acquireLease } from '../../store/lease.ts';
import { listMessages } from '../../store/long-list.ts';
import { type Caller, type Handler, notFound } from './caller.ts';
import { loadProvider } from './completions.ts';
import { changeConversation, loadConversation } from './conversations.ts';
import { showMessage, storeMessage } from './messages.ts';
import { agents, type Message, messages, newId } from './records.ts';

export const generateConversationMessage: Handler<'generateConversationMessage'> = async ({ path, body }, context) => {
  const { store, caller, ids, signal } = context;
  const { id } = await store.read((db) => loadConversation(db, caller, path.conversation_id));
  if (body.stream) throw new Refusal(501, 'This operation cannot stream. Leave "stream" out, or set it to false.');

  // One generation at a time, so that each sees the reply of the one before.
  const lease = await acquireLease(context, `soat/turn/${id}`, signal);
  try {
    const turn = await prepareTurn(context, id, body);
    const { text: content, clientCalls } = await completeTurn(context, turn);
    const trace = { generation_id: newId(ids, 'gen'), trace_id: newId(ids, 'trc') };
    if (clientCalls.length > 0) {
      const tool_calls = clientCalls.map(({ id, name, args }) => ({ id, tool_name: name, args }));
      const required_action = { type: 'submit_tool_outputs', tool_calls } as const;
      return { status: 200, body: { status: 'requires_action', ...trace, required_action } };
    }
    const reply: Message = {
      id: newId(ids, 'doc'),
      role: 'assistant',
      content,
      actorId: null,
      agentId: body.agent_id,
      metadata: null,
    };
    const message = showMessage(
      await changeConversation(context, id, (db, current) => storeMessage(db, current, reply)),
    );
    return { status: 200, body: { status: 'completed', content, message, ...trace, model: turn.model } };
  } finally {
    await lease.release();
  }
};

async function prepareTurn(
  context: HandlerContext<Caller, Services>,
  conversationId: string,
  body: GenerateConversationMessageRequest,
): Promise<Turn> {
  const { agent, provider, list } = await context.store.read(async (db) => {
    const { tenantId } = await loadConversation(db, context.caller, conversationId);
    const agent = await getOwned(db, agents, body.agent_id, [tenantId]);
    if (!agent) throw notFound('Agent');
    const provider = agent.providerId ? await loadProvider(db, agent.providerId, [tenantId]) : undefined;
    return { agent, provider, list: await listMessages(db, messages, conversationId) };
  });
  const history = (await readHistory(context.store, list))?.map(toPrompt);
  if (!history) throw new Refusal(400, `${TOO_LONG_FOR_A_PROMPT} Remove some, or start a new conversation.`);
  return {
    ...chooseModel(context, provider, body.model || agent.model),
    messages: agent.instructions ? [{ role: 'system', content: agent.instructions }, ...history] : history,
    tools: toolsOf(context, agent, contextHeaders(body.tool_context ?? {})),
    signal: context.signal,
  };
}

const toPrompt = ({ role, content, metadata }: Message): PromptMessage => ({
  role,
  content: metadata ? `${content}\n[metadata: ${JSON.stringify(metadata)}]` : content,
});

/** The prefix keeps a caller from setting any other header. What a header cannot carry is percent-encoded. */
function contextHeaders(toolContext: Record<string, string>): Record<string, string> {
  const name = (key: string) => percentEncode(key).replaceAll('(', '%28').replaceAll(')', '%29');
  return Object.fromEntries(
    Object.entries(toolContext).map(([key, value]) => [
      `X-Soat-Context-${name(key)}`,
      value.replace(/[^ -~]+/gu, percentEncode),
    ]),
  );
}
