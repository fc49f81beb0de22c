import { anyApi, type Ids, type Writer } from '@turnwise/domain';
import { addCredits, elva, readCredits, records, setCredits } from '@turnwise/domain/elva';
import { UserError } from '@turnwise/files';
import { type Action, type AdminApi, change, type Row, type Tenancy } from '../../admin/admin-api.ts';
import { agentActions } from '../../admin/agents.ts';
import { keyActions } from '../../admin/keys.ts';
import { providerActions } from '../../admin/providers.ts';
import { findTenant, tenantActions } from '../../admin/tenants.ts';

const { companies, credentials, providers, agents, newKey } = records;
const tenancy: Tenancy = { api: anyApi(elva), worldKey: 'companies', tenants: companies, providers };
const newId = (ids: Ids): string => ids.uuid();

const listCredits: Action = (request) =>
  request.store.read(async (db) => {
    const listed = request.tenant === undefined ? await db.all(companies) : [await findTenant(db, tenancy, request)];
    const rows: Row[] = [];
    for (const { id, name } of listed) rows.push({ tenantId: id, name, balance: await readCredits(db, id) });
    return rows;
  });

function changeCredits(apply: (db: Writer, companyId: string, amount: number) => Promise<unknown>): Action {
  return (request) =>
    change(request, async (db) => {
      const [amount = ''] = request.args;
      if (!/^\d{1,15}$/.test(amount)) throw new UserError('The amount must be a whole number from 0 up, such as 500.');
      const { id, name } = await findTenant(db, tenancy, request);
      await apply(db, id, Number(amount));
      return { tenantId: id, name, balance: await readCredits(db, id) };
    });
}

export const admin: AdminApi = {
  tenants: tenantActions(tenancy, newId),
  keys: keyActions(tenancy, { collection: credentials, key: 'keys', newToken: newKey }),
  agents: agentActions(tenancy, agents, { key: 'agents', newId }),
  providers: providerActions(tenancy, records, newId),
  credits: { list: listCredits, set: changeCredits(setCredits), add: changeCredits(addCredits) },
};
