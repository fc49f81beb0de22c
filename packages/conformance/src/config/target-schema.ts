import { z } from 'zod';

/** A credential. Files and environment variables often add a newline, so it is trimmed. */
export const secret = (description: string) => z.string().trim().min(1).meta({ description, writeOnly: true });

/** A fixture that is not secret, such as an id. */
export const fixture = (description: string) => z.string().trim().min(1).describe(description);

const list = (description: string) => z.array(z.string().min(1)).optional().describe(description);

/** The settings that every API's entry has. */
export const targetSchema = z.strictObject({
  url: z.string().trim().min(1).describe("What stands before the vendor's full path, without /api/v1."),
  disposable: z.boolean().optional().describe('True lets the run exhaust quotas and create in bulk.'),
  headers: z.record(z.string(), z.string()).optional().describe('Extra headers for every request. Treated as secret.'),
  spec: z
    .union([z.string().min(1), z.array(z.string().min(1)).min(1)], 'This must be a file or a URL, or a list of them.')
    .optional()
    .describe("Another version of the vendor's documents to judge by, as files or URLs."),
  packs: list('The files of packs that add to it.'),
  include: list('Only the operations whose "METHOD /path/{template}" matches one of these regular expressions.'),
  exclude: list('Operations that are never sent, not even to set up or clean up, by regular expression.'),
});

/** A setting that the config names but leaves empty. The run goes on without it, and without a tenant that needs it. */
export interface EmptySetting {
  /** Its place under the API's entry, such as `tenants[1].token`. */
  path: string;
  /** The environment variable that should have held it. */
  variable?: string;
}

export type TargetConfig<Tenant = object> = z.infer<typeof targetSchema> & {
  tenants: Tenant[];
  /** Noted when the config is read. */
  empty?: EmptySetting[];
  /** Noted too: it is no built-in API, whatever its name. */
  generic?: boolean;
};

/** A tenant of an API that is known by its document. `token` fills whichever security scheme an operation asks for. */
export interface GenericTenant {
  token?: string;
  username?: string;
  password?: string;
  headers?: Record<string, string>;
}
