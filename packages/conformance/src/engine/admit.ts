import type { Call, Exchange } from './exchange.ts';
import { Halt } from './halt.ts';
import { interferences, looksLikeAttack } from './interference.ts';
import { unanswered } from './judge.ts';
import { wire } from './shared-rules.ts';
import type { Trial } from './trial.ts';
import { isGeneric } from './version.ts';

/** Sends a request, and gives its answer only if that can be held against the server. Otherwise it ends the scenario. */
export async function admit(t: Trial, operation: string, call: Call, send: () => Promise<Exchange>): Promise<Exchange> {
  const { session } = t;
  const { unimplemented } = session.tally;
  const notYet = `${operation} is not implemented yet, and --operation leaves it out.`;
  if (unimplemented.has(operation) && !call.unjudged) t.skip(notYet);
  const unknownForms = session.listeners.model?.unknownForms ?? [];
  const known = unknownForms.length;

  const exchange = await send();
  if (
    exchange.status === 501 &&
    !session.judges(operation) &&
    !call.unjudged &&
    !session.tally.succeeded.has(operation)
  ) {
    if (!(501 in exchange.operation.responses)) unimplemented.add(operation);
    t.skip(notYet);
  }
  const isTurn = [session.api.spends?.(exchange.operation, call)].flat().includes('modelTurns');
  if (isTurn && unknownForms.length > known && (!exchange.ok || exchange.events)) {
    t.inapplicable(`The target called the model listener in a form that it does not know: ${unknownForms.at(-1)}.`);
  }
  // A scenario that takes an answer as it comes also has its own reading of a gateway's.
  const asItComes = call.unjudged && (t.isPreflight || exchange.interference === 'gateway');
  const halt = asItComes ? undefined : haltFor(t, exchange);
  if (halt) throw halt;
  return exchange;
}

/** Why an answer that is not the server's own leaves its step without a verdict. */
function haltFor(t: Trial, exchange: Exchange): Halt | undefined {
  const { operation, call, status, failure } = exchange;
  if (status === 429 && call.credentials) return undefined;
  const kind = status === 429 && !call.impatient ? 'rate-limit' : exchange.interference;
  if (!kind || kind === 'error-page') return undefined;
  const { what, remedy } = interferences[kind];
  const reason = `${what} (${failure ? 'no whole answer' : `status ${status}`}).`;
  if (kind === 'request-limit' && (call.invalid || isGeneric(t.session.api, operation)))
    return new Halt('inapplicable', reason);
  if (kind === 'request-limit' || kind === 'firewall' || t.session.tally.isHopeless(operation.id)) {
    return new Halt('undecided', reason, { remedy });
  }
  // A request that always loses its connection has crashed the server, unless a firewall may be cutting it off.
  const crashes = kind === 'connection' && !failure?.unsent && !failure?.undecodable && !looksLikeAttack(exchange);
  const otherwise = crashes ? t.violation(wire.answers, unanswered(exchange)) : undefined;
  return new Halt('inconclusive', failure?.undecodable ? `${failure.message}.` : reason, { remedy, otherwise });
}
