import type { Operations } from '../../generated/elva/operations.ts';
import { routes } from '../../generated/elva/routes.ts';
import type { Protocol } from '../../http/handler.ts';
import { describeIssue, type Issue } from '../../http/refusal.ts';

export const elvaProtocol: Protocol<Operations> = {
  name: 'elva',
  routes,
  dialect: {
    refuse: ({ status, message, issues, details }) => ({
      status,
      body: { error: message, ...(status === 400 && { details: flatten(issues) }), ...details },
    }),
    streamError: ({ message }) => ({ type: 'error', error: message }),
  },
};

/** Zod's flattened form, which files each issue under the top-level field that holds it. */
function flatten(issues: Issue[]) {
  const formErrors: string[] = [];
  const byField = new Map<string, string[]>();
  for (const issue of issues) {
    const [field] = issue.field;
    if (field === undefined) formErrors.push(describeIssue(issue));
    else byField.set(field, [...(byField.get(field) ?? []), describeIssue(issue)]);
  }
  return { formErrors, fieldErrors: Object.fromEntries(byField) };
}
