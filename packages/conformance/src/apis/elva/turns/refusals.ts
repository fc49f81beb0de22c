import { requests } from '../../../engine/shared-rules.ts';
import { unknownId } from '../../../values/unknown-id.ts';
import { newConversation } from '../model/conversation.ts';
import { verify } from '../model/reads.ts';
import { recordManual, recordRefusal } from '../model/writes.ts';
import { manual, turns } from '../rules.ts';
import type { ElvaScenario } from '../types.ts';

const forms = { whole: { message: 'Say hello.' }, streamed: { message: 'Say hello.', stream: true } };

const withoutCredits: ElvaScenario = {
  id: 'turns/without-credits',
  rules: [turns.needCredits, manual.free],
  async run(t) {
    const company = { token: t.fixture('noCreditsToken'), agentId: t.fixture('noCreditsAgentId') };
    for (const [form, body] of Object.entries(forms)) {
      await t.probe(form, async () => {
        const conversation = await newConversation(t, company);
        const exchange = await t.call('sendMessage', { ...conversation.at, body, about: 'no-credits' });
        t.refused(turns.needCredits, exchange, `a ${form} turn without credits`, [402]);
        recordRefusal(conversation, exchange);
        await verify(t, conversation);
      });
    }
    await t.probe('manual', async () => {
      const conversation = await newConversation(t, company);
      const call = { ...conversation.at, body: { message: 'A note.' }, anyRefusal: true };
      recordManual(t, conversation, await t.ok('addManualMessage', call, manual.free));
      t.pass(manual.free);
      await verify(t, conversation);
    });
  },
};

const withoutAgent: ElvaScenario = {
  id: 'turns/without-agent',
  rules: [turns.needAgent],
  async run(t) {
    const path = { conversationId: t.fixture('orphanConversationId') };
    const length = async () => (await t.ok('getConversation', { path })).body.messages?.length ?? 0;
    for (const [form, body] of Object.entries(forms)) {
      await t.probe(form, () =>
        t.through(['conversation', 'agentless', 'sendMessage'], async () => {
          const before = await t.trail.aside(length);
          const exchange = await t.call('sendMessage', { path, body, about: 'no-agent' });
          if (!t.refused(turns.needAgent, exchange, `a ${form} turn with no agent`, [409])) return;
          t.trail.cite(before.exchanges);
          const message = 'sendMessage was refused, and yet the number of messages changed.';
          t.same(requests.refusalChangesNothing, before.value, await length(), { message, operation: 'sendMessage' });
        }),
      );
    }
  },
};

/** A server that starts its stream too early can no longer refuse with a status. */
const beforeStreaming: ElvaScenario = {
  id: 'turns/refused-streams',
  rules: [requests.unknownIdRefused, requests.invalidRefused, requests.credentialsRequired],
  async run(t) {
    const { id, at } = await newConversation(t);
    const body = forms.streamed;
    await t.probe('unknown', async () => {
      const call = { path: { conversationId: unknownId(id) }, body, about: 'unknown-conversation' };
      const what = 'a streamed turn in an unknown conversation';
      t.refused(requests.unknownIdRefused, await t.call('sendMessage', call), what, [404], 'conversation');
    });
    await t.probe('invalid', async () => {
      const call = { ...at, body: { ...body, message: '' }, invalid: true, about: 'bounds' };
      const exchange = await t.call('sendMessage', call);
      t.refused(
        requests.invalidRefused,
        exchange,
        'a streamed turn with no text',
        [400],
        exchange.ok ? 'bounds' : undefined,
      );
    });
    await t.probe('anonymous', async () => {
      const call = { ...at, body, headers: { authorization: null }, about: 'credentials' };
      t.refused(requests.credentialsRequired, await t.call('sendMessage', call), 'a streamed turn with no key', [401]);
    });
  },
};

export const refusalScenarios = [withoutCredits, withoutAgent, beforeStreaming];
