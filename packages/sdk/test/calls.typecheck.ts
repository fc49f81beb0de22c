// Never run. types.test.ts compiles it, and each `@ts-expect-error` fails unless the line below is refused.
import type { ApiError } from '@turnwise/sdk';
import { type Conversation, openConversation } from '@turnwise/sdk/conversation';
import { type Domus, isDomusError } from '@turnwise/sdk/domus';
import { createElva, type Elva, isElvaError } from '@turnwise/sdk/elva';
import { isSoatError, type Soat } from '@turnwise/sdk/soat';
import { isVelentsError, type Velents } from '@turnwise/sdk/velents';
import { readBatchRows } from '@turnwise/sdk/velents/csv';
import { parseWebhook } from '@turnwise/sdk/velents/webhooks';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
declare function typeOf<Actual>(value: Actual): {
  is<Expected>(..._: Same<Actual, Expected> extends true ? [] : [never]): void;
};

declare const elva: Elva;
declare const soat: Soat;
declare const velents: Velents;
declare const domus: Domus;
declare const error: unknown;
const path = { conversationId: 'c' };

// Wrong calls

// @ts-expect-error no token
createElva({ baseUrl: '' });
// @ts-expect-error no path
elva.sendMessage({ body: { message: 'Hi' } });
// @ts-expect-error no message
elva.sendMessage({ path, body: {} });
// @ts-expect-error the JSON method cannot stream
elva.sendMessage({ path, body: { message: 'Hi', stream: true } });
// @ts-expect-error the streaming method sets the flag itself
elva.streamMessage({ path, body: { message: 'Hi', stream: false } });
// @ts-expect-error a GET has no body
elva.getConversation({ path, body: {} });
// @ts-expect-error only a stream can be idle
elva.getConversation({ path, idleTimeoutMs: 1 });
// @ts-expect-error not one of the statuses
soat.updateConversation({ path: { conversation_id: 'c' }, body: { status: 'archived' } });
// @ts-expect-error tags are strings
soat.mergeConversationTags({ path: { conversation_id: 'c' }, body: { count: 1 } });
// @ts-expect-error a misspelt filter
soat.listConversations({ query: { actorId: 'a' } });
// @ts-expect-error the query is required
domus.getVoiceAgentMessages();
// @ts-expect-error chats are not paged
for await (const _ of soat.listChats());
// @ts-expect-error only a turn can lack credits
isElvaError(error, 'getConversation', 402);

// What flows depend on is not optional

typeOf((await elva.createConversation({ body: { agentId: 'a' } })).conversationId).is<string>();
typeOf((await elva.sendMessage({ path, body: { message: 'Hi' } })).message.content).is<string>();
typeOf((await soat.createConversation()).id).is<string>();
typeOf((await velents.createTicket({ body: { subject: 's' } })).data.conversation_id).is<string>();
typeOf((await domus.getOrCreateVoiceConversationID().withResponse()).data.is_new).is<boolean>();
typeOf(await velents.getBatchTemplate()).is<string>();
for await (const ticket of velents.listTickets()) typeOf(ticket.public_id).is<string>();
for await (const message of domus.getChatConversationHistory({ path: { id: 'c' } }))
  typeOf(message.sequence).is<number>();
velents.createBatch({ body: { channel_id: 2, name: 'n', rows: readBatchRows('').rows } });

// Tags narrow

for await (const event of await elva.streamMessage({ path, body: { message: 'Hi' } })) {
  typeOf(event.type).is<'content' | 'new_message' | 'tool' | 'done'>();
  if (event.type === 'content') typeOf(event.content).is<string>();
  if (event.type === 'done') typeOf(event.usage.totalTokens).is<number>();
}
for await (const chunk of await soat.streamChatCompletion({ body: { ai_provider_id: 'p', messages: [] } })) {
  typeOf(chunk.choices[0]?.delta.content).is<string | undefined>();
}

const generated = await soat.generateConversationMessage({ path: { conversation_id: 'c' }, body: { agent_id: 'a' } });
if (generated.status === 'completed') typeOf(generated.content).is<string>();
else typeOf(generated.required_action.tool_calls[0]?.tool_name).is<string | undefined>();

const webhook = parseWebhook('');
if (webhook.type === 'onMessage') typeOf(webhook.result.message.customer).is<string>();
// @ts-expect-error nothing has been said yet
if (webhook.type === 'onStarted') webhook.result.message;

// An error's body is typed

if (isElvaError(error, 'sendMessage', 402)) typeOf(error.body.minCredits).is<number>();
if (isElvaError(error)) typeOf(error.body.error).is<string>();
if (isVelentsError(error, 'createTicket', 422)) typeOf(error.body.errors.subject).is<string[] | undefined>();
if (isDomusError(error)) typeOf(error.body.code).is<number>();
typeOf((error as ApiError).body).is<unknown>();

// Conversations

// @ts-expect-error Elva needs an agent to begin
openConversation(elva, {});
// @ts-expect-error so does SOAT
openConversation(soat);
// @ts-expect-error a ticket has a subject, and no agent
openConversation(velents, { agentId: 'a' });
const ticket = await openConversation(velents, { subject: 'Late parcel', priority: 'high' });
// @ts-expect-error people answer a ticket, so there is no reply to stop
ticket.stop();
typeOf((await ticket.messages())[0]!.raw.author.type).is<'customer' | 'agent'>();
const withElva = await openConversation(elva, { id: 'c' });
typeOf(withElva.client).is<Elva>();
withElva.send('Hi', { body: { customSystemMessage: 'Be brief.' } });
// @ts-expect-error that is SOAT's field
withElva.send('Hi', { body: { model: 'large' } });
typeOf((await openConversation(domus)).id).is<string | undefined>();
declare const anyAgent: Elva | Soat | Domus;
declare const maybeId: string | undefined;
const anyChat = await openConversation(anyAgent, { agentId: 'a', id: maybeId });
anyChat satisfies Conversation;
for await (const event of await anyChat.send('Hi')) if (event.type === 'text') typeOf(event.text).is<string>();

if (isSoatError(error)) {
  // @ts-expect-error real deployments send an object at times
  error.body.error.toUpperCase();
  if (typeof error.body.error === 'object') typeOf(error.body.error.message).is<string | undefined>();
}
