import type { z } from 'zod';
import { type Located, requireKnown, requireUnique, settingsSchemas } from '../../world/settings-schemas.ts';
import type { Zod } from '../../world/world.ts';

function shape(z: Zod) {
  const { provider, agent } = settingsSchemas(z);
  const uuid = z.string().trim().toLowerCase().pipe(z.guid('must be a UUID'));
  const digest = z.record(z.string(), z.unknown()).optional();
  const member = z.strictObject({
    userId: uuid.optional(),
    nickname: z.string(),
    role: z.string().optional(),
    birthday: z.iso.date('must be a date, as YYYY-MM-DD').optional(),
    location: z.string().optional(),
    brief: z.strictObject({ task: digest, calendar: digest, shopping: digest }).optional(),
  });
  const family = z.strictObject({
    id: uuid,
    name: z.string().optional(),
    location: z.string().optional(),
    locale: z.string().optional(),
    members: z.array(member).optional(),
    providers: z.array(provider).optional(),
    assistant: agent.omit({ id: true }).optional(),
    streamPauseMs: z.number().min(0).max(60_000).optional(),
  });
  return z.strictObject({ families: z.array(family).default([]) });
}

export type World = z.infer<ReturnType<typeof shape>>;
export type FamilySettings = World['families'][number];
export type MemberSettings = NonNullable<FamilySettings['members']>[number];

export const worldSchema = (z: Zod): z.ZodType<World> => shape(z).superRefine(checkReferences);

function checkReferences({ families }: World, context: z.RefinementCtx): void {
  const familyIds = families.map(({ id }, f): Located => [id, ['families', f, 'id']]);
  const providerIds = families.flatMap(({ providers = [] }, f) =>
    providers.map(({ id }, p): Located => [id, ['families', f, 'providers', p, 'id']]),
  );
  requireUnique(context, familyIds);
  requireUnique(context, providerIds);

  families.forEach(({ members = [], providers = [], assistant }, f) => {
    const userIds = members.map(({ userId }, m): Located => [userId, ['families', f, 'members', m, 'userId']]);
    requireUnique(context, userIds);
    const named: Located = [assistant?.providerId, ['families', f, 'assistant', 'providerId']];
    const known = providers.map(({ id }) => id);
    requireKnown(context, [named], known, 'a provider of its family');
  });
}
