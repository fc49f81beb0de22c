import { valueAt } from '../contract/json.ts';
import type { Client } from '../engine/client.ts';
import type { Call, Exchange } from '../engine/exchange.ts';
import { Halt } from '../engine/halt.ts';
import { credentialIn } from '../engine/link.ts';
import type { Errand } from '../engine/made.ts';
import type { Session } from '../engine/session.ts';
import type { Caller } from './journal-format.ts';

/** After this many clean-up requests in a row go unanswered, the rest are not tried. */
const maxUnanswered = 3;

/** The answer to a clean-up request. `failure` is set unless it is a success. */
export interface Outcome {
  status: number;
  body?: unknown;
  failure?: string;
}

/** Names the credential of a request by its place in the config, which outlasts a renewal and is no secret. */
export function callerOf(call: Call, { target, tokens }: Pick<Session, 'target' | 'tokens'>): Caller {
  const { tenant = 0, token, about } = call;
  // A credential that is being tried out, and should have been refused, is no way to clean up.
  if (token === undefined || about === 'credentials') return { tenant };
  const current = tokens.current(token);
  for (const index of [tenant, ...target.tenants.keys()]) {
    const [credential] = Object.entries(target.tenants[index] ?? {}).find(([, value]) => value === current) ?? [];
    if (credential) return { tenant: index, credential };
  }
  return { tenant };
}

/** Sends the requests of clean-up. It renews a token that has expired, and gives up on a target that has gone. */
export class Errands {
  readonly #session: Pick<Session, 'api' | 'target' | 'tokens' | 'secrets' | 'budget'>;
  #unanswered = 0;

  constructor(session: Pick<Session, 'api' | 'target' | 'tokens' | 'secrets' | 'budget'>) {
    this.#session = session;
  }

  /** Lets one more request try a target that had stopped answering. */
  hopeAgain(): void {
    this.#unanswered = Math.min(this.#unanswered, maxUnanswered - 1);
  }

  async run(client: Pick<Client, 'undo'>, errand: Errand, caller: Caller): Promise<Outcome> {
    if (this.#unanswered >= maxUnanswered) return { status: 0, failure: 'The target stopped answering.' };
    try {
      let answer = await this.#send(client, errand, caller);
      const { status: first } = answer;
      const refused = [401, 403, 419].includes(first) || (first >= 300 && first < 400);
      if (refused && (await this.#session.tokens.renew(credentialIn(answer))))
        answer = await this.#send(client, errand, caller);

      const { ok, status, body, failure, mediaType, text } = answer;
      // Once the run has found the server gone, its gateway's answer is none.
      const isGone = answer.interference === 'gateway' && this.#session.budget.stopped?.fatal;
      this.#unanswered = status === 0 || isGone ? this.#unanswered + 1 : 0;
      // A page comes from something in front of the server, so neither its 200 nor its 404 says that a thing is gone.
      if (mediaType === 'text/html' && /^\s*</.test(text))
        return { status: 0, failure: `${errand.operation} failed: a web page answered, with status ${status}.` };
      if (ok) return { status, body };
      const why = this.#session.secrets.hideText(failure?.message ?? `status ${status}`);
      return { status, failure: `${errand.operation} failed: ${why}.` };
    } catch (error) {
      if (!(error instanceof Halt)) throw error;
      return { status: 0, failure: error.message };
    }
  }

  #send(
    client: Pick<Client, 'undo'>,
    { operation, ...call }: Errand,
    { tenant, credential }: Caller,
  ): Promise<Exchange> {
    const { api, target } = this.#session;
    if (credential === undefined) return client.undo(operation, { ...call, tenant });
    const token = valueAt(target.tenants, [tenant, credential]);
    if (typeof token !== 'string') throw new Halt('skipped', `Set apis.${api.name}.tenants[${tenant}].${credential}.`);
    return client.undo(operation, { ...call, tenant, token });
  }
}
