import { z } from 'zod';
import { NAME } from '../config/api-names.ts';

const caller = z.object({
  tenant: z.number().int().min(0),
  /** The tenant's field that holds the credential, if it is not the usual one. */
  credential: z.string().optional(),
});

const thing = { kind: z.string(), id: z.string().min(1) };

const create = z.object({
  event: z.literal('create'),
  number: z.number(),
  kind: z.string(),
  caller,
  /** By the clock of the machine that ran, in milliseconds since 1970. */
  sentAt: z.number(),
  /** The first mark in the label, or failing that in the request. */
  mark: z.string().optional(),
  /** A digest of the label. The request itself is not kept, since it may hold secrets. */
  label: z.string().optional(),
  /** Set if the label has no mark. By the server's clock: when the run made its first thing, and sent this request. */
  unmarked: z.object({ valid: z.boolean(), runAt: z.number().optional(), sentAt: z.number().optional() }).optional(),
});

/** The first line of a journal. */
export const headerSchema = z.object({
  formatVersion: z.literal(1),
  api: z.string().regex(NAME),
  /** True if the API is not built in, whatever its name. */
  generic: z.boolean().optional(),
  /** True if the run had a document of the user's, without which its routes are unknown. */
  spec: z.boolean().optional(),
  url: z.string(),
  startedAt: z.string(),
  process: z.object({ host: z.string(), pid: z.number().int().positive(), since: z.string().optional() }),
  /** For each tenant, a few bits that tell whether a later config has the same credentials. */
  tenants: z.array(z.string()),
});

/** Each further line. A `number` is that of a create. `made` and `settled` close it, and `crashed` means a 500. */
export const lineSchema = z.discriminatedUnion('event', [
  create,
  z.object({ event: z.literal('made'), ...thing, caller, number: z.number().optional() }),
  z.object({ event: z.literal('crashed'), number: z.number() }),
  z.object({ event: z.literal('settled'), number: z.number() }),
  z.object({ event: z.literal('undone'), ...thing }),
  z.object({ event: z.literal('side-effect'), kind: z.string() }),
  z.object({ event: z.literal('end') }),
]);

export type Header = z.infer<typeof headerSchema>;
export type Line = z.infer<typeof lineSchema>;
/** Whose credential a request had, by its place in the config. */
export type Caller = z.infer<typeof caller>;
/** A request that is about to make something, and how to know that thing if no answer comes. */
export type Create = z.infer<typeof create>;
