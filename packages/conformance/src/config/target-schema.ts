import { z } from 'zod';

/** A credential. Files and environment variables often add a newline, so it is trimmed. */
export const secret = (description: string) => z.string().trim().min(1).meta({ description, writeOnly: true });

/** A fixture that is not secret, such as an id. */
export const fixture = (description: string) => z.string().trim().min(1).describe(description);

/** The settings that every API's entry has. */
export const targetSchema = z.strictObject({
  url: z.string().trim().min(1).describe("What stands before the vendor's full path, without /api/v1."),
  disposable: z.boolean().optional().describe('True lets the run exhaust quotas and create in bulk.'),
  headers: z.record(z.string(), z.string()).optional().describe('Extra headers for every request. Treated as secret.'),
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
};

/** A tenant of an API that is known by its document. `token` fills whichever security scheme an operation asks for. */
export interface GenericTenant {
  token?: string;
  username?: string;
  password?: string;
  headers?: Record<string, string>;
}
