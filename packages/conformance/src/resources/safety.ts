import type { Operation } from '../contract/contract.ts';
import { hasWord } from './names.ts';
import type { Model, Resource } from './resource.ts';
import { lastWordOf } from './routes.ts';
import { isCommand, isRead, saysItCreates } from './verbs.ts';

export interface Permissions {
  /** Whether the run may send more than GET and HEAD. */
  write: boolean;
  /** Whether it may also change what it did not make. */
  disposable: boolean;
  /** Whether `--include` or `--exclude` leaves an operation out. */
  excluded(operation: Operation): boolean;
}

/** Words in a path that mean the caller's account or the whole server. */
const beyondThings =
  /^(user|me|self|account|profile|admin|system|settings?|config|configuration|auth|oauth2?|login|sessions?|password|billing)$/;
const endsTheRun = /^(logout|signout|shutdown|restart|reboot|revoke|password)$/;

export const notOurs = 'It would change something that the run did not make. Give --disposable to allow that.';

/** Why an operation must not be sent at all. What a request may be about is checked again when it is built. */
export function whyWithheld(
  model: Model,
  operation: Operation,
  { write, disposable, excluded }: Permissions,
): string | undefined {
  if (excluded(operation)) return '--include or --exclude leaves it out.';
  if (operation.method === 'GET' || operation.method === 'HEAD') {
    if (hasWord(lastWordOf(operation), /^(logout|signout|shutdown|restart|reboot)$/))
      return 'It could end the run: exclude it, or check it by hand.';
    return isCommand(operation) && !(write && disposable) ? notOurs : undefined;
  }
  if (!write) return 'The run sends only GET and HEAD. Give --write.';
  if (isRead(operation) || onlyCreates(model, operation) || madeInPath(model, operation).length > 0) return undefined;
  if (!disposable) return notOurs;
  const isAccount = operation.method === 'DELETE' && hasWord(lastWordOf(operation), beyondThings);
  return isAccount || hasWord(operation.template, endsTheRun)
    ? "It could take away the run's own credential, or stop the server."
    : undefined;
}

/** The resources in an operation's path of which the run can make a thing. */
export function madeInPath({ routes, slots }: Model, operation: Operation): Resource[] {
  return routes.slotsOf(operation).flatMap(({ route }) => slots.get(route) ?? []);
}

/** Whether an operation makes a thing and changes nothing else, wherever it is sent. */
export function onlyCreates(model: Model, operation: Operation): boolean {
  const resource = createdBy(model, operation);
  if (resource && (resource.declared || resource.remove)) return true;
  const literals = operation.template.replace(/\{[^}]*\}/g, '');
  if (operation.method !== 'POST' || hasWord(literals, beyondThings)) return false;
  // With a thing in its path that the run did not make, an action that "adds" or "sends" would change that thing.
  const isFree = model.routes.slotsOf(operation).length === 0 && !hasWord(lastWordOf(operation), /^add$/);
  if (resource && resource.key.length > 0) return true;
  // With no body it makes what the server chooses, such as its default data. A 201 beside a 200 is often boilerplate.
  const { 201: created, ...others } = operation.responses;
  const told = created && '200' in others && !resource ? { ...operation, responses: others } : operation;
  return isFree && operation.body !== undefined && saysItCreates(told);
}

export const createdBy = ({ resources }: Model, operation: Operation): Resource | undefined =>
  resources.find(({ creates }) => creates.includes(operation));
