import type { z } from 'zod';
import type { Zod } from './world.ts';

/** The pieces of a world file that all APIs share. Extend them with an API's own fields. */
export function settingsSchemas(z: Zod) {
  const id = z.string().trim().min(1).max(200);
  const json = z.record(z.string(), z.unknown());
  const url = z.string().regex(/^https?:\/\/\S+$/, 'must be an http or https URL');
  const step = z.strictObject({
    delayMs: z.number().min(0).max(3_600_000).optional(),
    text: z.string().optional(),
    error: z.string().optional(),
    toolCalls: z.array(z.strictObject({ name: id, args: json.optional() })).optional(),
  });
  const engine = z.discriminatedUnion('kind', [
    z.strictObject({
      kind: z.literal('scripted'),
      script: z.array(z.strictObject({ when: z.string().optional(), steps: z.array(step).min(1) })).optional(),
    }),
    z.strictObject({ kind: z.literal('openai-compatible'), baseUrl: url, apiKey: z.string().trim().optional() }),
  ]);
  const http = z.strictObject({
    url,
    method: z.enum(['GET', 'POST', 'PUT', 'PATCH', 'DELETE']).optional(),
    headers: z.record(z.string(), z.string()).optional(),
  });
  const tool = z.strictObject({
    name: z.string().regex(/^[\w-]{1,64}$/, 'must be 1 to 64 letters, digits, _ or -'),
    description: z.string().optional(),
    parameters: json.optional(),
    http: http.optional(),
    result: z.string().optional(),
  });
  return {
    id,
    provider: z.strictObject({ id, defaultModel: id.optional(), engine: engine.optional() }),
    agent: z.strictObject({
      id,
      name: z.string().optional(),
      instructions: z.string().optional(),
      providerId: id.optional(),
      model: id.optional(),
      tools: z.array(tool).optional(),
    }),
  };
}

/** A value in a world file, and the way to it. */
export type Located = [value: string | undefined, path: (string | number)[]];

/** Reports each value that repeats an earlier one. It never quotes the value, which may be a key. */
export function requireUnique(context: z.RefinementCtx, values: Located[]): void {
  const first = new Map<string | undefined, Located[1]>();
  for (const [value, path] of values) {
    const earlier = first.get(value);
    if (earlier)
      context.addIssue({ code: 'custom', path, message: `repeats ${earlier.join('.')}, but must be unique` });
    else if (value !== undefined) first.set(value, path);
  }
}

/** Reports each reference that is not among `known`. `kind` is what it should name, such as `a project`. */
export function requireKnown(context: z.RefinementCtx, references: Located[], known: string[], kind: string): void {
  for (const [value, path] of references) {
    if (value === undefined || known.includes(value)) continue;
    context.addIssue({ code: 'custom', path, message: `must name ${kind}: ${known.join(', ') || 'there is none'}` });
  }
}
