import type { Collection } from '../ports/store.ts';
import type { Agent } from './agent.ts';
import type { Credential } from './credential.ts';
import { ownedCollection } from './owned.ts';
import type { Provider } from './provider.ts';

/** A SOAT project, an Elva company, a Velents tenant or a Domus family. */
export interface Tenant {
  id: string;
  name: string;
  createdAt: number;
}

/** Who may call an API, and who answers. Every API keeps these four, and may add fields to three of them. */
export interface Directory<T extends Tenant = Tenant, C extends Credential = Credential, A extends Agent = Agent> {
  tenants: Collection<T>;
  credentials: Collection<C>;
  providers: Collection<Provider>;
  agents: Collection<A>;
}

export function directoryOf<T extends Tenant = Tenant, C extends Credential = Credential, A extends Agent = Agent>(
  api: string,
): Directory<T, C, A> {
  return {
    tenants: { name: `${api}/tenants` },
    credentials: ownedCollection(`${api}/credentials`),
    providers: ownedCollection(`${api}/providers`),
    agents: ownedCollection(`${api}/agents`),
  };
}
