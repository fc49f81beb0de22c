import { bodyOf, byOffset, type Pack, type PackRule } from '@turnwise/conformance';
import { expect, it } from 'vitest';
import { apiOf, blueprintOf } from '../../src/run/blueprint.ts';

const compile = async (pack: Partial<Pack>) =>
  apiOf(await blueprintOf('soat', { packs: [{ name: 'soat', file: 'pack.ts', ...pack }] }));

const conversation = (fields: object) => ({ resources: { conversation: { create: 'createConversation', ...fields } } });
const list = (fields: object) => conversation({ list: { operation: 'listConversations', ...fields } });
const states = (field: string, from: string) =>
  conversation({ states: { field, initial: 'open', transitions: [{ operation: 'updateConversation', from }] } });
const rule = (fields: Partial<PackRule>): PackRule => ({ id: 'mine', promise: 'It holds.', check() {}, ...fields });

it.each<[Partial<Pack>, RegExp]>([
  [conversation({ read: 'getConversaton' }), /resources\.conversation\.read: .*Did you mean "getConversation"/],
  [conversation({ remove: 'getConversation' }), /is a GET, which cannot remove/],
  [conversation({ id: 'di' }), /\.id: .*Did you mean "id"/],
  [conversation({ id: { conversationId: 'id' } }), /no parameter .*"conversation_id"/],
  [conversation({ ignore: ['updatedAt'] }), /\.ignore: .*"updated_at"/],
  [list({ paging: byOffset({ offset: 'ofset' }) }), /\.paging: .*Did you mean "offset"/],
  [list({ total: 'totl' }), /\.total: .*Did you mean "total"/],
  [list({ filters: { project_id: 'projectid' } }), /\.filters: .*field .*"project_id"/],
  [states('staus', 'open'), /states\.field: .*Did you mean "status"/],
  [states('status', 'closd'), /transitions\[0\]: .*Did you mean "closed"/],
  [{ resources: { message: { parent: 'conversatoin' } } }, /\.parent: .*Did you mean "conversation"/],
  [{ resources: { a: { parent: 'b' }, b: { parent: 'a' } } }, /cycle: a → b → a/],
  [conversation({ parent: 'message' }), /cycle, since a message belongs to a conversation/],
  [{ resources: { conversatoin: false } }, /resources\.conversatoin: .*Did you mean "conversation"/],
  [{ resources: { nothing: { ignore: [] } } }, /resources\.nothing: /],
  [{ values: { 'createChat modle': 'a' } }, /values: .*Did you mean "model"/],
  [{ rules: [rule({ given: { body: bodyOf('createChatt') } })] }, /mine: .*Did you mean "createChat"/],
  [{ rules: [rule({ given: { body: bodyOf('getChat') } })] }, /getChat takes no body/],
  [{ rules: [rule({ check: ({ other }) => other.api.listChat() })] }, /Did you mean "listChats"/],
  [{ rules: [rule({ check: ({ make }) => make('chats') })] }, /no resource "chats"\. Did you mean "chat"/],
  [{ rules: [rule({}), rule({ id: 'soat/mine' })] }, /There is a rule soat\/mine already/],
  [{ rules: [rule({ id: 'contract/schema' })] }, /There is a rule soat\/contract\/schema already/],
  [{ rules: Array(2).fill(rule({})) }, /mine: It is listed twice/],
  [{ kinds: { note: { undo: () => ({ operation: 'deleteChat' }) } } }, /undo: deleteChat needs path\.chat_id/],
  [{ operations: { createChat: { spends: ['actor'] } } }, /spends: .*Did you mean "actors"/],
  [{ allowances: { actors: 17 } }, /can lower this from 16/],
  [
    { refusals: {}, kinds: { chat: {} }, operations: { createChat: { made: () => [] } } },
    /refusals: This is built in.*kinds\.chat: .*createChat\.made: /s,
  ],
])('refuses a pack before any request (%#)', async (pack, message) => {
  const error = await compile(pack).catch((thrown) => thrown);
  expect(error).toMatchObject({ name: 'UserError', message: expect.stringMatching(/^pack\.ts: /) });
  expect(error.message).toMatch(message);
});

it('takes nothing in a string for a call', async () => {
  const api = await compile({ rules: [rule({ check: () => ["api.nothing() and make('nothing')", `api.none(`] })] });
  expect(api.scenarios.map(({ id }) => id)).toContain('pack/mine');
});

it("adds a check to a built-in rule of the same id, and keeps the rule's own", async () => {
  const { scenarios } = await compile({ rules: [rule({ id: 'soat/tags/patch-merges' })] });
  const [shared] = scenarios.find(({ id }) => id === 'pack/soat/tags/patch-merges')!.rules;
  expect(scenarios.filter(({ rules }) => rules.includes(shared!)).length).toBeGreaterThan(1);
});

it('keeps what a built-in operation spends', async () => {
  const api = await compile({ operations: { createChatCompletion: { spends: ['actors'] } } });
  expect(api.spends?.(api.contract.operations.get('createChatCompletion')!, {})).toEqual(['modelTurns', 'actors']);
});
