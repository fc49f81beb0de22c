import { z } from 'zod';
import { fixture, secret, targetSchema } from './target-schema.ts';
import { sourceOf } from './token-source.ts';

const tenant = z.strictObject({
  token: secret('A credential for whichever security scheme an operation asks for.').optional(),
  tokenFrom: sourceOf('token'),
  username: fixture('The user name, for basic authentication.').optional(),
  password: secret('Its password.').optional(),
  headers: z.record(z.string(), z.string()).optional().describe('Headers that identify it. Treated as secret.'),
  fixtures: z
    .record(z.string(), z.union([z.string(), z.number()]))
    .optional()
    .describe("What a pack's rules ask for by name, such as an id."),
});

/** The entry of an API that is not built in, and is known by its document or a pack. */
export const genericConfig = targetSchema.extend({
  url: z.string().trim().min(1).describe("The server. The document's base path is added unless the URL ends with it."),
  spec: targetSchema.shape.spec.describe('Its OpenAPI documents, as files or URLs. Default: those of its packs.'),
  write: z.boolean().optional().describe('True lets the run send more than GET and HEAD.'),
  tenants: z.array(tenant).optional().describe('Who calls. A second tenant turns on the isolation rules.'),
});
