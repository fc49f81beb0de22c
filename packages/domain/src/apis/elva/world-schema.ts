import type { z } from 'zod';
import { formats } from '../../http/schema-check.ts';
import { type Located, requireKnown, requireUnique, settingsSchemas } from '../../world/settings-schemas.ts';
import type { Zod } from '../../world/world.ts';
import { KEY_FORMAT } from './records.ts';

function shape(z: Zod) {
  const { id, provider, agent } = settingsSchemas(z);
  const uuid = z.string().trim().toLowerCase().refine(formats.uuid, 'must be a UUID');
  const key = z.strictObject({
    token: z.string().trim().regex(KEY_FORMAT, 'must be be_ and 64 hexadecimal digits'),
    revoked: z.boolean().optional(),
  });
  const company = z.strictObject({
    id,
    name: z.string().optional(),
    credits: z.int().min(0).optional(),
    keys: z.array(key).optional(),
    providers: z.array(provider).optional(),
    agents: z.array(agent.extend({ id: uuid })).optional(),
    orphanConversations: z.array(z.strictObject({ id: uuid })).optional(),
  });
  return z.strictObject({ companies: z.array(company).default([]) });
}

export type World = z.infer<ReturnType<typeof shape>>;
export type CompanySettings = World['companies'][number];

export const worldSchema = (z: Zod): z.ZodType<World> => shape(z).superRefine(checkReferences);

function checkReferences({ companies }: World, context: z.RefinementCtx): void {
  const companyIds = companies.map(({ id }, c): Located => [id, ['companies', c, 'id']]);
  requireUnique(context, companyIds);
  for (const kind of ['providers', 'agents', 'orphanConversations'] as const) {
    const ids = companies.flatMap((company, c) =>
      (company[kind] ?? []).map(({ id }, index): Located => [id, ['companies', c, kind, index, 'id']]),
    );
    requireUnique(context, ids);
  }
  const tokens = companies.flatMap(({ keys = [] }, c) =>
    keys.map(({ token }, k): Located => [token, ['companies', c, 'keys', k, 'token']]),
  );
  requireUnique(context, tokens);

  companies.forEach(({ agents = [], providers = [] }, c) => {
    const providerIds = providers.map(({ id }) => id);
    agents.forEach(({ providerId, tools = [] }, a) => {
      const path = ['companies', c, 'agents', a];
      requireKnown(context, [[providerId, [...path, 'providerId']]], providerIds, 'a provider of its company');
      tools.forEach(({ http, result }, t) => {
        if (http || result !== undefined) return;
        const message = "needs http or result, since Elva's clients cannot run tools";
        context.addIssue({ code: 'custom', path: [...path, 'tools', t], message });
      });
    });
  });
}
