import { optional, stringsIn, valueAt } from '../../packs/authoring.ts';
import { abilities, type Context, dataOf, parseJson, rule } from './context.ts';
import { supportBearer, tokenWithout } from './credentials.ts';

const allAbilities = Object.values(abilities);

const listsAbilities = rule({
  id: 'tenant/lists-abilities',
  promise: "The abilities listed are the token's own.",
  operation: 'getTenant',
});

function checkAbilities(t: Context, listed: string[] | undefined, lacking?: string): void {
  const received = t.present(listed, 'abilities');
  const expected = allAbilities.filter((ability) => ability !== lacking);
  const has = (ability: string): boolean => received.includes(ability) || received.includes('*');
  const holds = expected.every(has) && !(lacking && has(lacking));
  t.verify(holds, 'The token has other abilities than those listed.', listsAbilities, { expected, received });
}

const boundToTenant = rule({
  id: 'auth/bound-to-tenant',
  promise: "Writing another tenant's id into a token does not make it that tenant's.",
  pointer: supportBearer,
  harm: 'leak',
});

/** Both tenants are the run's own, so nobody else's id is tried. */
async function checkBound(t: Context, otherId: number): Promise<void> {
  const tenantInToken = /_([^_]+)(?=_PersonalAccessToken_)/;
  const [own, other] = [t.fixture('supportToken'), t.fixture('supportToken', 1)];
  const mixed = own.replace(tenantInToken, () => tenantInToken.exec(other)?.[0] ?? `_${otherId}`);
  if (mixed === own) t.skip("The support tokens do not hold their tenants' ids.");
  if ([...stringsIn(t.config.tenants)].some(([given]) => given === mixed))
    t.skip("The tenants' tokens differ only in the tenant's id, so a forged one would be a real one.");
  const token = t.run.secret(own, 'WITH_OTHER_TENANT', mixed);
  const { ok, body } = await t.api.getTenant({ token, about: 'credentials' }).response();
  const holds = !ok || valueAt(body, ['data', 'id']) !== otherId;
  t.verify(holds, "The first tenant's secret opened the second tenant.", boundToTenant);
}

const templateHasPhone = rule({
  id: 'agent/template-has-phone',
  promise: "The batch template has a column for the contact's phone.",
  operation: 'getBatchTemplate',
  severity: 'warning',
});

export const identityRules = [
  rule({
    id: 'tenant/owns-token',
    promise: 'The tenant is the one that owns the token.',
    operation: 'getTenant',
    also: [listsAbilities, boundToTenant],
    async check(t) {
      const read = async (tenant: number) => dataOf(t, await t.api.getTenant({ tenant }));
      const own = await read(0);
      const same = { id: optional(own.id), subdomain: optional(own.subdomain) };
      await t.part('again', async () => {
        t.expect.soft(await read(0), 'The same token gives another tenant.').toMatchObject(same);
        checkAbilities(t, own.abilities);
      });
      for (const ability of allAbilities.filter((name) => name !== abilities.getTenant)) {
        await t.part(ability, async () => {
          const { ok, body } = await t.api.getTenant({ token: tokenWithout(t, ability) }).response();
          // A refusal breaks the rule that no other ability is needed.
          if (!ok) return;
          t.expect.soft(dataOf(t, body), "Another of the tenant's tokens gives another tenant.").toMatchObject(same);
          checkAbilities(t, body.data?.abilities, ability);
        }, [listsAbilities]);
      }
      await t.part('other tenant', async () => {
        const id = t.present((await read(1)).id, 'id');
        if (t.verify(id !== own.id, "Two tenants' tokens give the same tenant.", { received: id }))
          await checkBound(t, id);
      }, [boundToTenant]);
    },
  }),
  rule({
    id: 'agent/owns-token',
    promise: 'The agent is the one that owns the token.',
    operation: 'getAgent',
    async check(t) {
      const read = async (tenant: number) => t.present((await t.api.getAgent({ tenant })).data, 'data');
      const own = await read(0);
      if (t.config.tenants[1]?.agentToken) {
        const id = t.present((await read(1)).id, 'id');
        t.verify(id !== own.id, "Two agents' tokens give the same agent.", { received: id });
      }
      const same = { id: optional(own.id), public: optional(own.public) };
      t.expect.soft(await read(0), 'The same token gives another agent.').toMatchObject(same);
    },
  }),
  rule({
    id: 'agent/value-keys',
    promise: "The agent's value keys are served, and are the same on every read.",
    operation: 'getAgentValues',
    mustRepeat: true,
    async check(t) {
      const read = async () => t.present((await t.api.getAgentValues()).data, 'data').toSorted();
      const first = await read();
      t.expect.soft(await read(), 'The same token gives other keys.').toEqual(first);
    },
  }),
  rule({
    id: 'agent/template-is-csv',
    promise: 'The batch template is a CSV file with a row of column names.',
    operation: 'getBatchTemplate',
    also: [templateHasPhone],
    async check(t) {
      // Which columns it has is open. It has names in it, closes its quotes, and is no page, JSON, workbook or PDF.
      const { text } = await t.api.getBatchTemplate().success();
      const isOther = /^\s*<|^PK\p{Cc}|^%PDF/u.test(text) || typeof parseJson(text) === 'object';
      const isCsv = /\p{L}/u.test(text) && !isOther && text.split('"').length % 2 === 1;
      if (!t.verify(isCsv, 'The template is empty, or is not CSV.', { received: text })) t.stop();
      const hasPhone = /phone|mobile|number|msisdn|هاتف|جوال|رقم/i.test(text);
      t.verify(hasPhone, 'No column is named for the phone.', templateHasPhone, { received: text });
    },
  }),
];
