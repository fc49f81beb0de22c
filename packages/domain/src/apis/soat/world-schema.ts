import type { z } from 'zod';
import { type Located, requireKnown, requireUnique, settingsSchemas } from '../../world/settings-schemas.ts';
import type { Zod } from '../../world/world.ts';

function shape(z: Zod) {
  const { id, provider, agent } = settingsSchemas(z);
  const token = z.string().trim();
  const key = z.strictObject({
    token: token.regex(/^sk_[!-~]{8,}$/, 'must be sk_ and at least 8 more characters, with no spaces'),
    revoked: z.boolean().optional(),
  });
  const actor = z.strictObject({
    id,
    name: z.string(),
    type: z.string().optional(),
    externalId: z.string().optional(),
  });
  const project = z.strictObject({
    id,
    name: z.string().optional(),
    keys: z.array(key).optional(),
    providers: z.array(provider).optional(),
    agents: z.array(agent).optional(),
    actors: z.array(actor).optional(),
    documents: z.array(z.strictObject({ id, content: z.string() })).optional(),
  });
  return z.strictObject({
    projects: z.array(project).default([]),
    users: z.array(z.strictObject({ id, projectIds: z.array(id) })).default([]),
  });
}

export type World = z.infer<ReturnType<typeof shape>>;
export type ProjectSettings = World['projects'][number];

export const worldSchema = (z: Zod): z.ZodType<World> => shape(z).superRefine(checkReferences);

function checkReferences({ projects, users }: World, context: z.RefinementCtx): void {
  const idsOf = (items: { id: string }[] = []) => items.map(({ id }) => id);
  const located = (items: { id: string }[] = [], ...path: Located[1]) =>
    items.map(({ id }, index): Located => [id, [...path, index, 'id']]);

  requireUnique(context, located(projects, 'projects'));
  requireUnique(context, located(users, 'users'));
  for (const kind of ['providers', 'agents', 'actors', 'documents'] as const) {
    const all = projects.flatMap((project, p) => located(project[kind], 'projects', p, kind));
    requireUnique(context, all);
  }
  const tokens = projects.flatMap(({ keys = [] }, p) =>
    keys.map(({ token }, k): Located => [token, ['projects', p, 'keys', k, 'token']]),
  );
  requireUnique(context, tokens);

  projects.forEach(({ agents = [], providers }, p) => {
    const named = agents.map(({ providerId }, a): Located => [providerId, ['projects', p, 'agents', a, 'providerId']]);
    requireKnown(context, named, idsOf(providers), 'a provider of its project');
  });
  const memberships = users.flatMap(({ projectIds }, u) =>
    projectIds.map((id, p): Located => [id, ['users', u, 'projectIds', p]]),
  );
  requireKnown(context, memberships, idsOf(projects), 'a project');
}
