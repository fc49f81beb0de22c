import { z } from 'zod';
import { fixture, secret, targetSchema } from '../target-schema.ts';
import { sourceOf } from '../token-source.ts';

const ability = z.enum([
  'Tenant-Show',
  'Tickets-Create',
  'Tickets-List',
  'Tickets-Show',
  'Tickets-History',
  'Conversations-Send',
]);

const tenant = z.strictObject({
  agentToken: secret('An agent token.').optional().meta({ basic: true }),
  agentTokenFrom: sourceOf('agentToken'),
  supportToken: secret('A support token with all six abilities.').optional().meta({ basic: true }),
  supportTokenFrom: sourceOf('supportToken'),
  revokedToken: secret('A support token that has been revoked.').optional(),
  tokensWithout: z
    .partialRecord(ability, secret('A support token with every ability but this one.'))
    .optional()
    .describe('Support tokens of this tenant, each under the one ability that it lacks.'),
  spareSupportTokens: z
    .array(secret('A support token with all six abilities.'))
    .optional()
    .describe('More support tokens of this tenant that nobody else uses, for the rate-limit rules.'),
  categoryId: z.number().int().optional().describe('A ticket category of the tenant.'),
});

export const velentsConfig = targetSchema.extend({
  tenants: z.array(tenant).min(1),
  sandboxPhone: fixture('An E.164 number that may be dialled. Without it, no call is started.')
    .regex(/^\+[1-9]\d{1,14}$/, 'This must be an E.164 number: a plus sign, then digits only.')
    .optional(),
  rateLimitWindowMs: z.number().positive().optional().describe('The rate-limit window. Default: 60000.'),
  webhookWaitMs: z
    .number()
    .positive()
    .optional()
    .describe(
      'The longest silence in an outbound conversation. If this is set on a disposable target, a longer one is a finding. Default: the run waits 30000 and then skips.',
    ),
});
