import type { Operations } from '../../generated/velents/operations.ts';
import { routes } from '../../generated/velents/routes.ts';
import type { Dialect, Protocol } from '../../http/handler.ts';
import { describeIssue, type Issue } from '../../http/refusal.ts';
import type { Route } from '../../http/route.ts';

const BATCH_BYTES = 32 * 1024 * 1024;

/** Whether an operation takes an agent's token, and not a support token. */
export const isAgentRoute = (route: Route): boolean => route.security.includes('agentBearerAuth');

/** A body that could not be parsed, unlike one that is absent or of the wrong type. */
const isUnreadable = ({ field, problem }: Issue): boolean => field.length === 0 && !/^(must|is required)/.test(problem);

function errorsByField(issues: Issue[]): Record<string, string[]> {
  const errors = new Map<string, string[]>();
  for (const issue of issues) {
    const field = issue.field.join('.') || 'body';
    errors.set(field, [...(errors.get(field) ?? []), describeIssue(issue)]);
  }
  return Object.fromEntries(errors);
}

const refuse: Dialect['refuse'] = ({ status, message, issues }, route) => {
  if (issues.length === 0 || !route?.responses[422]) return { status, body: { message } };
  // The vendor gives 400 to its support operations only.
  if (!isAgentRoute(route) && issues.some(isUnreadable)) return { status, body: { message } };
  return { status: 422, body: { message, errors: errorsByField(issues) } };
};

export const velentsProtocol: Protocol<Operations> = {
  name: 'velents',
  routes,
  dialect: { refuse },
  bodyLimits: { createBatch: BATCH_BYTES },
};
