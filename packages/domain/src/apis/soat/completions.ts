import { MAX_PROMPT_CHARACTERS } from '../../agent/history.ts';
import { completeTurn, runTurn, type Turn } from '../../agent/run-turn.ts';
import { getOwned } from '../../directory/owned.ts';
import { chooseModel, type Provider } from '../../directory/provider.ts';
import type { Operations } from '../../generated/soat/operations.ts';
import type { ChatCompletionChunk, ChatMessageInput } from '../../generated/soat/types.gen.ts';
import { invalid } from '../../http/refusal.ts';
import type { PromptMessage } from '../../ports/model.ts';
import type { Reader, Store } from '../../ports/store.ts';
import type { Services } from '../../services.ts';
import { type Handler, notFound } from './caller.ts';
import { loadChat } from './chats.ts';
import { conversations, documents, messages, providers } from './records.ts';

export const createChatCompletion: Handler<'createChatCompletion'> = async ({ body }, context) => {
  const { store, caller, signal } = context;
  const provider = await store.read((db) => loadProvider(db, body.ai_provider_id, caller.projectIds));
  const prompt = body.messages.map(({ role, content }) => ({ role, content }));
  return complete(context, { ...chooseModel(context, provider, body.model), messages: prompt, signal }, body.stream);
};

export const createChatCompletionForChat: Handler<'createChatCompletionForChat'> = async ({ path, body }, context) => {
  body.messages.forEach(checkMessage);
  const { chat, provider } = await context.store.read(async (db) => {
    const chat = await loadChat(db, context.caller, path.chat_id);
    return { chat, provider: await loadProvider(db, chat.providerId, [chat.tenantId]) };
  });
  const prompt = await withDocuments(context, chat.tenantId, body.messages);
  if (chat.systemMessage && !prompt.some(({ role }) => role === 'system')) {
    prompt.unshift({ role: 'system', content: chat.systemMessage });
  }
  const turn = {
    ...chooseModel(context, provider, body.model || chat.model),
    messages: prompt,
    signal: context.signal,
  };
  return complete(context, turn, body.stream);
};

export async function loadProvider(db: Reader, id: string, projectIds: string[]): Promise<Provider> {
  const provider = await getOwned(db, providers, id, projectIds);
  if (!provider) throw notFound('AI provider');
  return provider;
}

function checkMessage({ role, content, document_id }: ChatMessageInput, index: number): void {
  const refuse = (problem: string) => invalid({ in: 'body', field: ['messages', String(index)], problem });
  if ((content === undefined) === (document_id === undefined)) throw refuse('must have either content or document_id');
  if (role === 'system' && document_id !== undefined) throw refuse('is a system message, so it needs content');
}

async function withDocuments(
  { store, signal }: { store: Store; signal: AbortSignal },
  projectId: string,
  inputs: ChatMessageInput[],
): Promise<PromptMessage[]> {
  // A request can name thousands of documents, and a short one can have megabytes of metadata.
  const texts = new Map<string, string | undefined>();
  async function textOf(id: string): Promise<string | undefined> {
    signal.throwIfAborted();
    if (!texts.has(id)) texts.set(id, await store.read((db) => readDocument(db, projectId, id), { background: true }));
    return texts.get(id);
  }

  const prompt: PromptMessage[] = [];
  let size = 0;
  for (const { role, content, document_id } of inputs) {
    const text = document_id === undefined ? content : await textOf(document_id);
    if (text === undefined) throw notFound('Document');
    size += text.length;
    // A short request can name one large document many times.
    if (size > MAX_PROMPT_CHARACTERS) {
      throw invalid({
        in: 'body',
        field: ['messages'],
        problem: `must hold at most ${MAX_PROMPT_CHARACTERS} characters`,
      });
    }
    prompt.push({ role, content: text });
  }
  return prompt;
}

async function readDocument(db: Reader, projectId: string, id: string): Promise<string | undefined> {
  const message = await db.message(messages, id);
  if (!message) return (await getOwned(db, documents, id, [projectId]))?.content;
  return (await getOwned(db, conversations, message.conversationId, [projectId])) && message.content;
}

async function complete(
  services: Services,
  turn: Turn,
  stream = false,
): Promise<Operations['createChatCompletion']['reply']> {
  if (stream) return { status: 200, events: chunks(services, turn) };
  const { text, finishReason } = await completeTurn(services, turn);
  const choice = { index: 0, message: { role: 'assistant', content: text }, finish_reason: finishReason };
  return { status: 200, body: { object: 'chat.completion', model: turn.model, choices: [choice] } };
}

async function* chunks(services: Services, turn: Turn): AsyncGenerator<ChatCompletionChunk> {
  const head = {
    id: `chatcmpl-${services.ids.alphanumeric(24)}`,
    object: 'chat.completion.chunk',
    created: Math.floor(services.clock.now() / 1000),
    model: turn.model,
  };
  yield { ...head, choices: [{ index: 0, delta: { role: 'assistant', content: '' }, finish_reason: null }] };
  for await (const event of runTurn(services, turn)) {
    if (event.type === 'text') {
      yield { ...head, choices: [{ index: 0, delta: { content: event.text }, finish_reason: null }] };
    } else if (event.type === 'end') {
      yield { ...head, choices: [{ index: 0, delta: {}, finish_reason: event.result.finishReason }] };
    }
  }
}
