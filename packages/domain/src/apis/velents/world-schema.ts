import type { z } from 'zod';
import { type Located, requireUnique } from '../../world/settings-schemas.ts';
import type { Zod } from '../../world/world.ts';
import { ABILITIES } from './abilities.ts';
import { MEDIA } from './outbound/media.ts';

function shape(z: Zod) {
  const id = z.int32().positive();
  const name = z.string().trim().min(1).max(200);
  const token = z
    .string()
    .trim()
    .regex(/^[!-~]{12,}$/, 'must be at least 12 ASCII characters, with no spaces');
  const exchange = z.strictObject({
    customer: z.string(),
    agent: z.string(),
    extracted: z.record(z.string(), z.unknown()).optional(),
    delayMs: z.number().min(0).max(3_600_000).optional(),
  });
  const valueKey = name.refine((key) => key.toLowerCase() !== 'phone', "cannot be phone, the template's first column");
  const agent = z.strictObject({
    id,
    name: name.optional(),
    token: token.optional(),
    channelIds: z
      .array(z.literal([...MEDIA.keys()]))
      .min(1)
      .optional(),
    valueKeys: z.array(valueKey).optional(),
    script: z.strictObject({ greeting: z.string(), exchanges: z.array(exchange).max(100) }).optional(),
  });
  const supportToken = z.strictObject({
    token,
    abilities: z.array(z.enum(ABILITIES)).optional(),
    revoked: z.boolean().optional(),
  });
  const tenant = z.strictObject({
    id,
    name: name.optional(),
    subdomain: name.optional(),
    categories: z.array(z.strictObject({ id, name })).optional(),
    agents: z.array(agent).optional(),
    supportTokens: z.array(supportToken).optional(),
  });
  return z.strictObject({ tenants: z.array(tenant).default([]) });
}

export type World = z.infer<ReturnType<typeof shape>>;
export type TenantSettings = World['tenants'][number];
export type AgentSettings = NonNullable<TenantSettings['agents']>[number];
export type SupportTokenSettings = NonNullable<TenantSettings['supportTokens']>[number];

export const worldSchema = (z: Zod): z.ZodType<World> => shape(z).superRefine(checkUnique);

function checkUnique({ tenants }: World, context: z.RefinementCtx): void {
  const located = (kind: 'agents' | 'categories' | 'supportTokens', field: 'id' | 'token') =>
    tenants.flatMap((tenant, t) =>
      (tenant[kind] ?? []).map(
        (item: { id?: number; token?: string }, i): Located => [
          item[field]?.toString(),
          ['tenants', t, kind, i, field],
        ],
      ),
    );
  requireUnique(
    context,
    tenants.map(({ id }, t): Located => [String(id), ['tenants', t, 'id']]),
  );
  requireUnique(context, located('agents', 'id'));
  requireUnique(context, located('categories', 'id'));
  requireUnique(context, [...located('agents', 'token'), ...located('supportTokens', 'token')]);
}
