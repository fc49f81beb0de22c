// Streams an agent's answer to the terminal, then ends the conversation.
import { createElva, isElvaError } from '@turnwise/sdk/elva';
import { setting } from './settings.ts';

const elva = createElva({ baseUrl: setting('BASE_URL'), token: setting('TOKEN') });

const { conversationId } = await elva.createConversation({ body: { agentId: setting('AGENT_ID') } });
const path = { conversationId };

try {
  for await (const event of await elva.streamMessage({ path, body: { message: 'Where is order 4417?' } })) {
    if (event.type === 'content') process.stdout.write(event.content);
    if (event.type === 'tool') console.log(`[running ${event.name}]`);
    if (event.type === 'done') console.log(`\n${event.usage.totalTokens} tokens`);
  }
} catch (error) {
  if (!isElvaError(error, 'sendMessage', 402)) throw error;
  console.log(`A turn needs ${error.body.minCredits} credits, and the balance is ${error.body.totalBalance}.`);
} finally {
  await elva.endConversation({ path });
}
