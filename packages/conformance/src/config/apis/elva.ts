import { z } from 'zod';
import { fixture, secret, targetSchema } from '../target-schema.ts';
import { sourceOf } from '../token-source.ts';

const tenant = z.strictObject({
  token: secret('A company key (be_…).'),
  tokenFrom: sourceOf('token'),
  agentId: fixture('An agent of the company.'),
  revokedToken: secret('A company key that has been revoked.').optional(),
  noCreditsToken: secret('The key of another company that has no credits.').optional(),
  noCreditsAgentId: fixture('An agent of the company without credits.').optional(),
  orphanConversationId: fixture('A live conversation of this company whose agent is missing or gone.').optional(),
  listenerAgentId: fixture('An agent of the company whose model is the model listener.').optional(),
  listenerAgentPrompt: fixture("A part of that agent's configured prompt.").optional(),
});

export const elvaConfig = targetSchema.extend({
  tenants: z.array(tenant).min(1),
  turnLimitMs: z.number().positive().optional().describe('The limit of a turn that does not stream. Default: 120000.'),
});
