// Sends a message in stream mode, waits for the turn to finish, and prints the answer and what to say next.
import { createDomus } from '@turnwise/sdk/domus';
import { setting } from './settings.ts';

const domus = createDomus({
  baseUrl: setting('BASE_URL'),
  token: setting('TOKEN'),
  userId: setting('USER_ID'),
  familyId: setting('FAMILY_ID'),
});

const sent = await domus.sendChatMessage({
  body: {
    contents: [{ id: crypto.randomUUID(), type: 'text', content: 'What shall we cook tonight?' }],
    metadata: { client_instance_id: 'kitchen-tablet', source: 'example' },
    stream_enabled: true,
  },
});
for (const { role, contents } of await domus.waitForTurn(sent)) {
  for (const { content } of contents) console.log(`${role}:`, content);
}

const { conversation_id, turn_id } = sent;
const { items } = await domus.getChatTurnSuggestions({ path: { id: turn_id }, query: { conversation_id } });
for (const item of items) console.log(`Try: ${item}`);
