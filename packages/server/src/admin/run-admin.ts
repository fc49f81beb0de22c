import { existsSync } from 'node:fs';
import { type Store, StoreUnavailableError } from '@turnwise/domain';
import { suggest, UserError } from '@turnwise/files';
import { isSeeded } from '../setup/seed.ts';
import { isSetUp } from '../setup/setup-records.ts';
import { storePorts } from '../setup/store-ports.ts';
import { isDatabaseUrl, openStore } from '../store/open-store.ts';
import type { Action, AdminRequest, Row } from './admin-api.ts';
import { format, formatJson } from './print.ts';
import { type GivenField, readFields } from './read-fields.ts';
import { adminRegistry } from './registry.ts';

export interface Invocation {
  noun: string;
  verb: string;
  args: string[];
  given: GivenField[];
  db: string;
  keysFile?: string;
  api?: string;
  tenant?: string;
  file?: string;
  json?: boolean;
}

const NOT_SERVED = 'Give the --db of a server, or start one first with: turnwise serve';

/** Runs one admin command, and prints its result. */
export async function runAdmin(invocation: Invocation): Promise<void> {
  const { noun, args, tenant, json } = invocation;
  const offered = await actionsFor(invocation);
  const input = await readFields(invocation.given, invocation.file);
  const store = await openExisting(invocation.db);
  try {
    if (!(await isSetUp(store))) throw new UserError(`No server has used this database. ${NOT_SERVED}`);
    const ports = await storePorts(store, { ...invocation, secret: process.env.TURNWISE_SECRET || undefined });
    const result = await run(await served(store, offered), invocation, { ...ports, ...input, args, tenant });

    if (json) process.stdout.write(formatJson(result));
    else if (Array.isArray(result) && result.length === 0) process.stderr.write(`There are no ${noun}.\n`);
    else process.stdout.write(format(result));
    if (!json && 'token' in result && result.token) process.stderr.write('Save the token: it is shown only now.\n');
  } catch (cause) {
    if (!(cause instanceof StoreUnavailableError)) throw cause;
    throw new UserError(`${cause.message}. Try again shortly.`, { cause });
  } finally {
    await store.close();
  }
}

type Offer = { api: string; action: Action };

/** The command's action in the API that `--api` names, or else in each API that has it. */
async function actionsFor({ noun, verb, api }: Invocation): Promise<Offer[]> {
  const known = Object.keys(adminRegistry);
  if (api !== undefined && !known.includes(api))
    throw new UserError(`There is no API "${api}". ${suggest(api, known)}`);
  const offers: Offer[] = [];
  for (const [name, load] of Object.entries(adminRegistry)) {
    const action = (await load()).admin[noun]?.[verb];
    if (action) offers.push({ api: name, action });
  }
  if (api === undefined) return offers;
  const named = offers.filter((offer) => offer.api === api);
  if (named.length > 0) return named;
  const instead = noun === 'keys' ? ' Its callers sign in with: turnwise admin users token' : '';
  throw new UserError(`The API ${api} has no ${noun}, unlike ${namesOf(offers)}.${instead}`);
}

/** Records of an API that has not been seeded would be mixed with its world later. */
async function served(store: Store, offers: Offer[]): Promise<[Offer, ...Offer[]]> {
  const seeded = await Promise.all(offers.map(({ api }) => isSeeded(store, api)));
  const [first, ...others] = offers.filter((_, at) => seeded[at]);
  if (first) return [first, ...others];
  throw new UserError(`This database has never served ${namesOf(offers)}. ${NOT_SERVED}`);
}

async function run(offers: [Offer, ...Offer[]], { verb }: Invocation, request: AdminRequest): Promise<Row | Row[]> {
  const runOne = async ({ api, action }: Offer) => {
    const result = await action(request);
    return Array.isArray(result) ? result.map((row) => ({ api, ...row })) : { api, ...result };
  };
  if (offers.length === 1) return runOne(offers[0]);
  if (verb === 'list' && request.tenant === undefined) return (await Promise.all(offers.map(runOne))).flat();
  throw new UserError(`Name the API with --api: ${namesOf(offers)}.`);
}

const namesOf = (offers: Offer[]): string => offers.map(({ api }) => api).join(', ');

async function openExisting(db: string): Promise<Store> {
  if (db === 'memory') {
    throw new UserError('A server in memory cannot be managed from outside. Run it with a SQLite file or PostgreSQL.');
  }
  // What looks like a mistyped URL may hold a password, and gets the store's own refusal.
  const isFile = !isDatabaseUrl(db) && !/^(postgres(ql)?|jdbc):/i.test(db);
  if (isFile && !existsSync(db)) throw new UserError(`There is no database file "${db}". ${NOT_SERVED}`);
  return openStore(db);
}
