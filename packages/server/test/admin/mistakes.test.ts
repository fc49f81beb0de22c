import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { adminRegistry } from '../../src/admin/registry.ts';
import { registry } from '../../src/apis/registry.ts';
import { nouns } from '../../src/commands/admin-nouns.ts';
import { managedServer, runAdmin, setEnv } from './deployment.ts';

const userError = (message: RegExp) => ({ code: 'TURNWISE_USER_ERROR', message: expect.stringMatching(message) });

test('a mistake names its remedy, quotes no secret, and changes nothing', async () => {
  const { admin, file } = await managedServer();
  await admin('tenants create --api soat --id shop');
  await admin('agents create --api soat --tenant shop --id clerk');
  const everything = async () => {
    const lists = [];
    for (const noun of ['tenants', 'keys', 'users', 'agents', 'providers']) lists.push(await admin(`${noun} list`));
    return lists;
  };
  const before = await everything();
  setEnv('SHORT', 'secret');
  const mistakes: Record<string, RegExp> = {
    'tenants create': /^Name the API with --api: elva, soat, velents, domus/,
    'tenants list --api saot': /Did you mean "soat"/,
    'keys list --api domus': /domus has no keys.*users token/,
    'tenants create --api soat --id shop': /exists already/,
    'tenants create --api soat --credits 5': /^--credits does not apply to soat/,
    'tenants create --api velents --id shop': /^--id: This must be a number/,
    'tenants create --api domus --id shop': /^--id: must be a UUID/,
    'keys create --api soat --tenant shoe': /no tenant "shoe".*tenants list --api soat/,
    'keys create --api soat --tenant shop --agent clerk': /^--agent does not apply to soat/,
    'keys create --api soat --tenant shop --token-env SHORT': /^--token-env: must be sk_(?!.*secret)/,
    'keys create --api soat --tenant shop --token-env sk_secret': /^--token-env: that variable is not set(?!.*secret)/,
    'keys create --api velents --tenant 1 --ability fly': /^--ability: This must be /,
    'keys revoke --api soat sk_secret': /^There is no such key(?!.*secret)/,
    'keys revoke --api soat': /by its id, or with --token-env/,
    'agents create --api soat --id clerk --tenant shop': /exists already.*agents update/,
    'agents create --api soat --tenant shop --provider none': /^--provider: must name a provider of its project/,
    'agents create --api velents --tenant 1 --channel 4': /^--channel: This must be 2 or 3/,
    'agents update clerk --api soat': /Nothing would change/,
    'agents delete clark --api soat': /no agent "clark"/,
    [`agents update clerk --api soat --file ${file('a.yaml', 'instrutions: x')}`]:
      /instrutions.*Did you mean "instructions"/,
    'providers create --api soat --tenant shop --base-url ftp://a': /^--base-url: must be an http or https URL/,
    'providers create --api soat --tenant shop --api-key-env SHORT': /Give --base-url too/,
    'users create --api soat --tenant shop --nickname Mum': /^--nickname does not apply to soat/,
    'documents create --tenant shop --content a --content-file b': /set the same thing/,
    'documents create --tenant shop': /^content: This key is missing/,
    'credits add 1.5 --tenant x': /whole number/,
    'tickets show tkt_1': /no ticket "tkt_1"/,
  };
  for (const [line, message] of Object.entries(mistakes)) {
    await expect(admin(line), line).rejects.toMatchObject(userError(message));
  }
  expect(await everything()).toEqual(before);
});

test('a wrong database or key file is refused, and neither is made', async () => {
  const { admin, folder, file } = await managedServer({ apis: ['soat'] });
  const db = join(folder, 'test.db');
  const other = file('other.keys', 'x'.repeat(64));
  const before = readdirSync(folder);
  const refusals: [string[], RegExp][] = [
    [['--db', join(folder, 'typo.db')], /no database file.*turnwise serve/],
    [['--db', 'memory'], /in memory cannot be managed/],
    [['--db', 'postgres:/user:secret@127.0.0.1/a'], /^--db must be/],
    [['--db', db, '--keys-file', join(folder, 'typo.keys')], /typo.keys is missing/],
    [['--db', db, '--keys-file', other], /another secret/],
  ];
  for (const [args, message] of refusals) {
    await expect(runAdmin(['tenants', 'list', ...args])).rejects.toMatchObject(userError(message));
  }
  await expect(admin('credits list')).rejects.toMatchObject(userError(/never served elva/));
  expect(readdirSync(folder)).toEqual(before);
});

test('every API can be managed, and every command has an action', async () => {
  expect(Object.keys(adminRegistry)).toEqual(Object.keys(registry));
  const apis = await Promise.all(Object.values(adminRegistry).map(async (load) => (await load()).admin));
  for (const [noun, { verbs }] of Object.entries(nouns)) {
    const offering = apis.flatMap((api) => api[noun] ?? []);
    const names = Object.keys(verbs).map((usage) => usage.split(' ')[0]);
    expect(offering.length, noun).toBeGreaterThan(0);
    for (const actions of offering) expect(Object.keys(actions), noun).toEqual(expect.arrayContaining(names));
  }
});

test('the examples in the help work, in their order', async () => {
  const { text, admin, as } = await managedServer();
  const call = as('velents', (await admin('keys create --api velents --tenant 1')).token);
  const ticket = (await call('POST', '/Company/Support/Tickets', { subject: 'Late' })).body.data.public_id;
  setEnv('MODEL_KEY', 'a-key');
  setEnv('LEAKED_KEY', (await admin('keys create --api soat --tenant', 'Harbour Books')).token);
  for (const [noun, { verbs }] of Object.entries(nouns)) {
    for (const [usage, { example }] of Object.entries(verbs)) {
      const words = example
        .replace('TICKET', ticket)
        .match(/"[^"]*"|\S+/g)!
        .map((word) => word.replaceAll('"', ''));
      await expect(text(`${noun} ${usage.split(' ')[0]}`, ...words), `${noun} ${usage}`).resolves.toBeTypeOf('string');
    }
  }
});
