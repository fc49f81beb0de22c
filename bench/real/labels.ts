import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { z } from 'zod';

export const labelNames = ['true fault', 'duplicate', 'false alarm'] as const;

const schema = z.record(z.string(), z.strictObject({ label: z.enum(labelNames), reason: z.string().min(1) }));

/** By finding id. */
export type Labels = z.infer<typeof schema>;

export function readLabels(): Labels {
  const result = schema.safeParse(parse(readFileSync(new URL('labels.yaml', import.meta.url), 'utf8')) ?? {});
  if (!result.success) throw new Error(`bench/real/labels.yaml is not valid:\n${z.prettifyError(result.error)}`);
  return result.data;
}
