import { type Agent, type Collection, unseal } from '@turnwise/domain';
import type { Actions, Tenancy } from './admin-api.ts';
import { type RecordKind, recordActions } from './record-actions.ts';

/** Agents that answer through a model. A tool is shown by its name alone, since its URL and headers may hold keys. */
export function agentActions(
  tenancy: Tenancy,
  collection: Collection<Agent>,
  place: Pick<RecordKind<Agent>, 'key' | 'alone' | 'newId'>,
): Actions {
  return recordActions(tenancy, {
    ...place,
    noun: 'agent',
    collection,
    fieldsOf: ({ name, providerId, model, instructions, tools }, ports) => ({
      name,
      providerId,
      model,
      instructions,
      tools: unseal(ports, tools),
    }),
    show: (fields) => ({ ...fields, tools: (fields.tools as { name: string }[]).map(({ name }) => name) }),
  });
}
