import type { Operation } from '../contract/contract.ts';
import type { Session } from '../engine/session.ts';
import type { Outcome } from './outcome.ts';
import type { Selection } from './selection.ts';

/** Tells why an operation never answered 2xx. It says nothing of one that did, or that the run was not asked about. */
export function lacks(
  session: Session,
  { results }: Outcome,
  selection: Selection,
): (one: Operation) => string | undefined {
  const { api, tally } = session;
  const halted = new Map<string, string>();
  for (const [{ scenario }, { omissions }] of results) {
    const own = omissions.findLast(({ inherited }) => !inherited);
    if (scenario.operation !== undefined && own) halted.set(scenario.operation, own.halt.message);
  }

  return (operation) => {
    const { id } = operation;
    if (tally.succeeded.has(id) || selection.rules || !selection.hasOperation(id)) return undefined;
    const statuses = Object.keys(tally.responses.get(id) ?? {}).sort();
    const answered = statuses.length > 0 ? `It answered only ${statuses.join(', ')}.` : undefined;
    return (
      session.barred(operation) ?? api.lacked?.(operation) ?? answered ?? halted.get(id) ?? 'No answer came from it.'
    );
  };
}
