import type { ApiName } from '../api-names.ts';

interface Identity {
  /** The field of a tenant's entry that has the bearer token for an operation. */
  tokenField(operation: { id: string }): string;
  /** Headers besides `Authorization` that identify a tenant. */
  tenantHeaders?(tenant: { userId?: string; familyId?: string }): Record<string, string>;
}

const byToken: Identity = { tokenField: () => 'token' };

const support = ['getTenant', 'createTicket', 'listTickets', 'getTicket', 'sendMessage', 'getHistory'];

/** How the credentials in each built-in API's entry are sent. */
export const identities: Record<ApiName, Identity> = {
  elva: byToken,
  soat: byToken,
  velents: { tokenField: ({ id }) => (support.includes(id) ? 'supportToken' : 'agentToken') },
  domus: {
    ...byToken,
    tenantHeaders: ({ userId = '', familyId = '' }) => ({ 'X-User-ID': userId, 'X-Family-ID': familyId }),
  },
};
