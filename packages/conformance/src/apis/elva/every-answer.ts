import { isObject, valueAt } from '../../contract/json.ts';
import type { Api } from '../../engine/api.ts';
import type { Exchange } from '../../engine/exchange.ts';
import { lowerCased } from './model/conversation.ts';
import { answers, tools, turns } from './rules.ts';
import { secretIn } from './tools/definitions.ts';
import type { Elva, ElvaTrial } from './types.ts';

export const everyAnswer: Api<Elva>['everyAnswer'] = {
  rules: Object.values(answers),
  check(t, exchange) {
    checkSecrets(t, exchange);
    if (exchange.ok) checkConversationId(t, exchange);
    else if (exchange.status === 400) checkDetails(t, exchange);
    else if (exchange.operation.id === 'sendMessage') excuseTurn(t, exchange);
  },
};

export function checkSecrets(t: ElvaTrial, { text, call, operation, status, request }: Exchange): void {
  const received = secretIn(text);
  if (received === undefined && !(call.body && secretIn(request.body ?? ''))) return;
  t.check(tools.secrets, received === undefined, {
    message: `The ${status} answer of ${operation.id} holds a tool's secret.`,
    received,
    operation: operation.id,
    cause: operation.method === 'GET' ? 'history' : 'answer',
  });
}

function checkConversationId(t: ElvaTrial, { call, body, events, operation }: Exchange): void {
  const expected = call.path?.conversationId;
  // An id that a person put in the config may be another spelling, which the server resolves to its own.
  if (typeof expected !== 'string' || !t.session.ledger.isOurs(expected)) return;
  const named = (events?.map(({ json }) => json) ?? [body]).map((part) => valueAt(part, ['conversationId']));
  const received = named.find((id) => typeof id === 'string' && lowerCased(id) !== lowerCased(expected));
  const message = `${operation.id} answered with another conversationId.`;
  t.check(answers.sameConversation, received === undefined, { message, expected, received, operation: operation.id });
}

/** A body that is no JSON object may be refused by the parser, before any validator sees it. */
function checkDetails(t: ElvaTrial, { call, body, operation }: Exchange): void {
  if (!call.invalid || !isObject(call.body) || !isObject(body)) return;
  const { formErrors, fieldErrors } = isObject(body.details) ? body.details : ({} as Record<string, unknown>);
  const lists = isObject(fieldErrors) ? [formErrors, ...Object.values(fieldErrors)] : [];
  t.check(answers.details, lists.every(Array.isArray) && lists.flat().length > 0, {
    message: `${operation.id} refused an invalid body without saying why in details.`,
    expected: { formErrors: [], fieldErrors: { '<field>': ['<message>'] } },
    received: body.details,
    operation: operation.id,
  });
}

/** Any turn may find the credits gone or the model slow. Neither says anything about what the request was for. */
function excuseTurn(t: ElvaTrial, { status, body, call, startedAt, endedAt }: Exchange): void {
  if (status === 504 && call.about !== 'stall' && endedAt - startedAt > 1000) t.inconclusive('A turn timed out.');
  if (status !== 402) return;
  const [balance, needed] = ['totalBalance', 'minCredits'].map((field) => valueAt(body, [field]));
  if (typeof balance === 'number' && typeof needed === 'number' && balance > needed) {
    t.check(turns.needCredits, false, { message: 'The 402 shows more credits than a turn needs.', received: body });
    t.stop();
  }
  if (call.about !== 'no-credits')
    t.undecided(`The company of apis.elva.tenants[${call.tenant ?? 0}].token is out of credits.`, 'Add some.');
}
