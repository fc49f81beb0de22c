// Lets an agent answer in a conversation and prints the thread, with every message checked against the contract.
import { createSoat } from '@turnwise/sdk/soat';
import { validator } from '@turnwise/sdk/soat/validator';
import { setting } from './settings.ts';

const soat = createSoat({ baseUrl: setting('BASE_URL'), token: setting('TOKEN'), validator });

const { id } = await soat.createConversation({ body: { name: 'Returns' } });
const path = { conversation_id: id };
await soat.addConversationMessage({ path, body: { role: 'user', message: 'Can I return a book?' } });

const result = await soat.generateConversationMessage({ path, body: { agent_id: setting('AGENT_ID') } });
if (result.status === 'requires_action') {
  console.log('The agent waits for', result.required_action.tool_calls);
}

for await (const { role, content } of soat.listConversationMessages({ path })) console.log(`${role}: ${content}`);
await soat.deleteConversation({ path });
