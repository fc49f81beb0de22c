import { randomUUID } from 'node:crypto';
import type { ContentBlock, ModelMessage } from '../../generated/domus/types.gen.ts';
import type { AnswerOf, Details, JsonObject, RuleRef, RuleRequest, RuleResponse } from '../../packs/authoring.ts';
import { broken, isObject, valueAt } from '../../packs/authoring.ts';
import { type Caller, joined, owner } from './callers.ts';
import { textBlock } from './contents.ts';
import type { Context, Operation } from './rule.ts';

export type Request<Name extends Operation = Operation> = [Name, RuleRequest];
export type Answer<Name extends Operation> = RuleResponse<AnswerOf<'domus', Name>>;
/** What an operation's envelope holds. */
type Data<Name> = AnswerOf<'domus', Name> extends { data?: infer Result } ? NonNullable<Result> : never;

export const timezone = 'Asia/Shanghai';
export const maxLimit = 100;
export const defaultLimit = 20;

const request = <Name extends Operation>(name: Name, parts: RuleRequest): Request<Name> => [name, parts];

export const listing = (as: Caller, query = {}) => request('listChatConversations', { ...as, query });

/** Without a `conversation_id` among `fields`, it starts a conversation. */
export function sending(as: Caller, what: string | ContentBlock[], fields: JsonObject = {}) {
  const contents = typeof what === 'string' ? [textBlock(what)] : what;
  const body = {
    contents,
    metadata: { client_instance_id: 'turnwise', source: 'chat' },
    stream_enabled: false,
    ...fields,
  };
  return request('sendChatMessage', { ...joined({ headers: { 'X-Timezone': timezone } }, as), body });
}

/** A conversation, with the requests that one caller can make about it. By default, its id names nothing yet. */
export function placeOf(as = owner, id: string = randomUUID()) {
  const by = <Name extends Operation>(name: Name, parts: RuleRequest) => request(name, { ...as, ...parts });
  const named = { conversation_id: id };
  return {
    id,
    as,
    sending: (what: string | ContentBlock[], fields?: JsonObject) => sending(as, what, { ...named, ...fields }),
    history: (query = {}) => by('getChatConversationHistory', { path: { id }, query }),
    rounds: (limit?: number) => by('getVoiceAgentMessages', { query: { 'conversation-id': id, limit } }),
    titling: () => by('generateChatConversationTitle', { path: { id } }),
    suggesting: (turn: string) => by('getChatTurnSuggestions', { path: { id: turn }, query: named }),
    interrupting: (turn_id: string, inPath = turn_id) =>
      by('interruptChatTurn', { path: { id: inPath }, body: { ...named, turn_id } }),
    adding: (model_messages: ModelMessage[], fields?: JsonObject) =>
      by('addVoiceAgentMessagesLLMF', {
        body: { ...named, source: 'voice', title: 'turnwise', model_messages, ...fields },
      }),
    appending: (turn_id: string, model_message: ModelMessage) =>
      by('updateVoiceAgentTurnMessagesLLMF', { body: { ...named, turn_id, model_message } }),
  };
}

export type Place = ReturnType<typeof placeOf>;

/** Sends a request that may be refused. */
export function call<Name extends Operation>(t: Context, [name, parts]: Request<Name>, more: Caller = {}) {
  return t.send(name, { ...parts, ...joined(parts, more) }).response();
}

/** Sends a request that must be refused, and gives whether it was. */
export async function refuses(t: Context, sent: Request, what: string, more: Details & Pick<Caller, 'about'> = {}) {
  const { about = sent[1].about, ...details } = more;
  return t.expect.soft(await call(t, sent, { about }), what, details).toBeRefused();
}

/** Sends a valid request. A refusal breaks `rule`, if there is one, and ends the check. */
export function succeed<Name extends Operation>(t: Context, [name, parts]: Request<Name>, rule?: RuleRef) {
  const sent = t.send<Operation>(name, parts);
  return (rule ? t.expect(sent, { rule, cause: parts.about }).toBeAccepted() : sent.success()) as Promise<Answer<Name>>;
}

export const isBroken = (value: unknown): boolean => !isObject(value) || Object.values(value).includes(broken);

/** The result of a success. If there is none, that was reported, and the check ends. */
export function dataOf<Body extends { data?: unknown }>(t: Context, { body }: RuleResponse<Body>) {
  return isBroken(body.data) ? t.stop() : (body.data as NonNullable<Body['data']>);
}

export async function ask<Name extends Operation>(t: Context, sent: Request<Name>, rule?: RuleRef) {
  return dataOf(t, (await succeed(t, sent, rule)) as RuleResponse) as Data<Name>;
}

export const resultOf = ({ body }: RuleResponse<unknown>, field: string): unknown => valueAt(body, ['data', field]);

/** Whether a read of messages gave away neither a message nor that the conversation exists. */
export function showsNothing(answer: RuleResponse<unknown>): boolean {
  const [messages, ...signs] = ['messages', 'conversation_exists', 'total_count'].map((name) => resultOf(answer, name));
  return Array.isArray(messages) && messages.length === 0 && !signs.some(Boolean);
}
