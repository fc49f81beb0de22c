import { ofTenant, type Reader, type Writer } from '@turnwise/domain';
import { isUserError, UserError, validateData } from '@turnwise/files';
import { z } from 'zod';
import type { AdminRequest, Fields, Tenancy } from './admin-api.ts';

// A record is checked and stored as a small world, so a command takes exactly what a world file does.

export interface WorldPiece {
  /** The settings as they will be stored, with ids in their canonical form. */
  fields: Fields;
  store(db: Writer): Promise<void>;
}

/** A tenant, with nothing in it. */
export function tenantPiece(request: AdminRequest, tenancy: Tenancy, fields: Fields): WorldPiece {
  const { world, tenant } = parseWorld(request, tenancy, fields, '');
  return { fields: tenant, store: (db) => tenancy.api.world.seed(db, world, request) };
}

/** Where a record stands within its tenant: in the list under `key`, or `alone` there and without an id. */
export interface Place {
  key: string;
  alone?: boolean;
}

/** One record of a tenant that exists. */
export async function recordPiece(
  db: Reader,
  request: AdminRequest,
  tenancy: Tenancy,
  { key, alone, tenantId }: Place & { tenantId: string },
  fields: Fields,
): Promise<WorldPiece> {
  // The schema checks a reference against the providers that stand beside it.
  const providers = tenancy.providers && (await db.find(tenancy.providers, { keys: [ofTenant(tenantId)] }));
  const beside = providers && { providers: providers.map(({ id }) => ({ id })) };
  const settings = { id: tenantId, ...beside, [key]: alone ? fields : [fields] };
  const { world, tenant } = parseWorld(request, tenancy, settings, alone ? `.${key}` : `.${key}[0]`);
  if (key !== 'providers') tenant.providers = undefined;
  const [parsed] = [tenant[key]].flat();
  return { fields: parsed as Fields, store: (writer) => tenancy.api.world.seed(writer, world, request) };
}

/** Refuses the fields that an action has no use for, which would otherwise be dropped without a word. */
export function refuseFields({ fields, flags }: AdminRequest, where: string, ...names: string[]): void {
  const name = names.find((candidate) => candidate in fields);
  if (name) throw new UserError(`${flags[name] ?? `The key "${name}"`} does not apply to ${where}. Leave it out.`);
}

function parseWorld(request: AdminRequest, { api, worldKey }: Tenancy, tenant: Fields, place: string) {
  try {
    const world = validateData({ [worldKey]: [tenant] }, '', { schema: api.world.schema(z), env: false });
    return { world, tenant: (world as Record<string, Fields[]>)[worldKey]?.[0] as Fields };
  } catch (error) {
    if (!isUserError(error)) throw error;
    const problems = error.message.split('\n').map((line) => line.replace(`: ${worldKey}[0]${place}.`, ''));
    throw new UserError(problems.map((problem) => inTermsOfFlags(problem, request, api.name)).join('\n'));
  }
}

function inTermsOfFlags(problem: string, { flags }: AdminRequest, api: string): string {
  const [, field = '', message = ''] = /^(?:engine\.)?(\w+)(?:\[\d+\])?: (.*)$/.exec(problem) ?? [];
  const flag = flags[field];
  if (!flag) return problem;
  return message.startsWith('Unknown key') ? `${flag} does not apply to ${api}. Leave it out.` : `${flag}: ${message}`;
}
