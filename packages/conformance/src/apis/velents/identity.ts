import { parseJson, stringsIn, valueAt } from '../../contract/json.ts';
import { like, optional } from '../../engine/expectation.ts';
import { tokenWithout } from './credentials.ts';
import { abilities } from './operations.ts';
import { dataOf } from './readings.ts';
import { auth, identity } from './rules.ts';
import type { VelentsScenario, VelentsTrial } from './types.ts';

const allAbilities = Object.values(abilities);
const tenantInToken = /_([^_]+)(?=_PersonalAccessToken_)/;

const tenantOf = async (t: VelentsTrial, tenant: number, token?: string) =>
  dataOf(t, await t.ok('getTenant', { tenant, token }));

function checkAbilities(t: VelentsTrial, listed: string[] | undefined, lacking?: string): void {
  const received = t.present(listed, 'abilities');
  const expected = allAbilities.filter((ability) => ability !== lacking);
  const has = (ability: string): boolean => received.includes(ability) || received.includes('*');
  const holds = expected.every(has) && !(lacking && has(lacking));
  t.check(identity.abilities, holds, {
    message: 'The token has other abilities than those listed.',
    expected,
    received,
  });
}

const tenantScenario: VelentsScenario = {
  id: 'identity/tenant',
  rules: [identity.tenant, identity.abilities, auth.boundToTenant],
  async run(t) {
    const own = await tenantOf(t, 0);
    const same = like({ id: optional(own.id), subdomain: optional(own.subdomain) });
    await t.probe('again', async () => {
      t.same(identity.tenant, same, await tenantOf(t, 0), 'The same token gives another tenant.');
      checkAbilities(t, own.abilities);
    });
    for (const ability of allAbilities.filter((name) => name !== abilities.getTenant)) {
      await t.probe(ability, async () => {
        const answer = await t.call('getTenant', { token: tokenWithout(t, ability) });
        // A refusal breaks the rule that no other ability is needed.
        if (!answer.ok) return;
        t.same(identity.tenant, same, dataOf(t, answer), "Another of the tenant's tokens gives another tenant.");
        checkAbilities(t, dataOf(t, answer).abilities, ability);
      }, [identity.abilities]);
    }
    await t.probe('other tenant', async () => {
      const id = t.present((await tenantOf(t, 1)).id, 'id');
      const message = "Two tenants' tokens give the same tenant.";
      if (t.check(identity.tenant, id !== own.id, { message, received: id })) await checkBound(t, id);
    }, [auth.boundToTenant]);
  },
};

/** Both tenants are the run's own, so nobody else's id is tried. */
async function checkBound(t: VelentsTrial, otherId: number): Promise<void> {
  const [own = '', other = ''] = [0, 1].map((tenant) => t.fixture('supportToken', tenant));
  const mixed = own.replace(tenantInToken, () => tenantInToken.exec(other)?.[0] ?? `_${otherId}`);
  if (mixed === own) t.inapplicable("The support tokens do not hold their tenants' ids.");
  if ([...stringsIn(t.target.tenants)].some(([given]) => given === mixed)) {
    t.inapplicable("The tenants' tokens differ only in the tenant's id, so a forged one would be a real one.");
  }
  const token = t.session.secrets.derive(own, 'WITH_OTHER_TENANT', mixed);
  const { ok, body } = await t.call('getTenant', { token, about: 'credentials' });
  t.check(auth.boundToTenant, !ok || valueAt(body, ['data', 'id']) !== otherId, {
    message: "The first tenant's secret opened the second tenant.",
  });
}

/** Whether a text has names in it, closes its quotes, and is no page, JSON, workbook or PDF. */
function isCsv(text: string): boolean {
  const isOther = /^\s*<|^PK\p{Cc}|^%PDF/u.test(text) || typeof parseJson(text) === 'object';
  return /\p{L}/u.test(text) && !isOther && text.split('"').length % 2 === 1;
}

const agentScenario: VelentsScenario = {
  id: 'identity/agent',
  rules: [identity.agent, identity.valueKeys, identity.template, identity.templatePhone],
  async run(t) {
    await t.probe('details', async () => {
      const read = async (tenant: number) => t.present((await t.ok('getAgent', { tenant })).body.data, 'data');
      const own = await read(0);
      const same = like({ id: optional(own.id), public: optional(own.public) });
      if (t.target.tenants[1]?.agentToken) {
        const id = t.present((await read(1)).id, 'id');
        t.check(identity.agent, id !== own.id, { message: "Two agents' tokens give the same agent.", received: id });
      }
      t.same(identity.agent, same, await read(0), 'The same token gives another agent.');
    }, [identity.agent]);
    await t.probe('values', async () => {
      const read = async () => t.present((await t.ok('getAgentValues')).body.data, 'data').toSorted();
      t.same(identity.valueKeys, await read(), await read(), 'The same token gives other keys.');
    }, [identity.valueKeys]);
    await t.probe('template', async () => {
      // Which columns it has is open.
      const { text } = await t.ok('getBatchTemplate');
      const problem = { message: 'The template is empty, or is not CSV.', received: text };
      if (!t.check(identity.template, isCsv(text), problem)) t.stop();
      const hasPhone = /phone|mobile|number|msisdn|هاتف|جوال|رقم/i.test(text);
      t.check(identity.templatePhone, hasPhone, { message: 'No column is named for the phone.', received: text });
    }, [identity.template, identity.templatePhone]);
  },
};

export const identityScenarios = [tenantScenario, agentScenario];
