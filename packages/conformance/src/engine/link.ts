import type { Call, Exchange } from './exchange.ts';
import { Halt } from './halt.ts';
import {
  genericInterferenceIn,
  interferenceIn,
  isAnonymous,
  isFromCache,
  isOtherServer,
  isPage,
} from './interference.ts';
import type { Session } from './session.ts';
import { isGeneric } from './version.ts';

/** A request that changes nothing, and whose answer is known while the server is up and takes the credential. */
export interface Control {
  operation: string;
  call: Call;
  /** How it was answered before the run, if not with a success. */
  usual?: string;
  /** It may be public, so it tells only that the server is up, and is not asked once another has been refused. */
  spare?: boolean;
}

interface Credential {
  token: string;
  /** Its place in the config. */
  field: string;
  controls: Control[];
  /** Whether the controls fail without it. If not, they tell only that the server is up. */
  guarded: boolean;
  /** When the latest request that it is known to have opened was sent. */
  goodAt: number;
  /** The check that is under way. */
  checking?: Promise<void>;
}

/** How long the run waits for a server that has gone away, and for a refused credential to work again. */
const patienceMs = { outage: 15_000, credential: 1500 };
/** A server that takes requests and does not answer is often waiting for a lock, which times out after a minute or two. */
const stuckMs = 130_000;
/** After this many answers in a row that may not be the server's, the link is checked. */
const maxDoubtful = 3;
/** After this many timeouts, an operation is left alone, so that it cannot use up the run's time. */
const maxTimeouts = 3;

/** An answer's status and kind, without anything that changes from one request to the next. */
export const outlineOf = ({ status, mediaType, ok }: Exchange): string => `${status} ${mediaType} ${ok}`;

/** Knows whether the server can be reached and still takes the credentials, so that neither is laid to an operation. */
export class Link {
  readonly #session: Session;
  readonly #send: (control: Control) => Promise<Exchange>;
  readonly #credentials: Credential[] = [];
  readonly #servers = new Set<string>();
  readonly #timeouts = new Map<string, number>();
  /** How often each kind of refusal proved to be about something other than the credential. */
  readonly #cleared = new Map<string, number>();
  /** The times in which the server was away, or a credential did not work. */
  readonly #breaks: { from: number; to: number }[] = [];
  /** The operations that have not succeeded since a token was renewed for their sake. */
  readonly #renewedFor = new Set<string>();
  #doubtful = 0;

  constructor(session: Session, send: (control: Control) => Promise<Exchange>) {
    this.#session = session;
    this.#send = send;
  }

  /** Takes on a credential that the preflight has seen work. */
  trust(field: string, proof: Exchange, controls: Control[], guarded = true): void {
    if (this.#credentialOf(proof)) return;
    this.#credentials.push({ token: credentialIn(proof), field, controls, guarded, goodAt: proof.startedAt });
  }

  hangs(operation: string): boolean {
    return (this.#timeouts.get(operation) ?? 0) >= maxTimeouts;
  }

  /** Notes an answer, and marks it if it is not the server's. */
  observe(exchange: Exchange): void {
    const { operation, ok, failure, headers, startedAt, status } = exchange;
    const generic = isGeneric(this.#session.api, exchange.operation);
    exchange.interference = (generic ? genericInterferenceIn : interferenceIn)(exchange, this.#servers);
    if (generic) exchange.own = !failure && !exchange.interference && !isOtherServer(exchange, this.#servers);
    if (failure && failure.kind !== 'connection')
      this.#timeouts.set(operation.id, 1 + (this.#timeouts.get(operation.id) ?? 0));
    const away = ['connection', 'gateway'].includes(exchange.interference ?? '');
    this.#doubtful = away || failure || status >= 500 || isPage(exchange) ? this.#doubtful + 1 : 0;
    if (!ok || exchange.interference || isPage(exchange) || isFromCache(exchange)) return;
    this.#servers.add(headers.server ?? '');
    const credential = this.#credentialOf(exchange);
    if (credential) credential.goodAt = Math.max(credential.goodAt, startedAt);
  }

  /**
   * Looks into an answer that may mean that the server is away or the credential has lapsed. If so, it waits or
   * renews, and marks the answer. If that does not help, it stops the run.
   */
  async examine(exchange: Exchange): Promise<void> {
    if (await this.#renewedOnSuspicion(exchange)) {
      exchange.interference = 'credential';
      return;
    }
    const refusal = this.#suspectRefusal(exchange);
    const isStale = (): boolean =>
      refusal !== undefined && this.#session.tokens.current(credentialIn(exchange)) !== credentialIn(exchange);
    if (isStale()) {
      exchange.interference = 'credential';
      return;
    }
    // A page that says all is well is a firewall's challenge, unless it stands in for the whole server.
    const standsIn = exchange.interference === 'firewall' && exchange.status < 300;
    if (!refusal && !standsIn && this.#doubtful < maxDoubtful) return;
    this.#doubtful = 0;
    await this.#verify(exchange, refusal !== undefined);
    if (standsIn && this.#fellInBreak(exchange)) exchange.interference = 'outage';
    else if (this.#fellInBreak(exchange))
      exchange.interference ??= refusal && exchange.status < 500 ? 'credential' : 'outage';
    // Clean-up renews a token by itself, and may have done so while the control was waiting.
    else if (isStale()) exchange.interference = 'credential';
    else if (refusal) this.#cleared.set(refusal, 1 + (this.#cleared.get(refusal) ?? 0));
  }

  /** Whether an answer that broke a rule came while the server was up and took the credential. */
  async vouchesFor(exchange: Exchange): Promise<boolean> {
    if (exchange.ok && !isAnonymous(exchange)) return true;
    await this.#verify(exchange, false).catch((error: unknown) => {
      if (!(error instanceof Halt)) throw error;
    });
    return !this.#fellInBreak(exchange);
  }

  /** With no control that needs the credential, only a fresh token can tell whether a 401 means that it has lapsed. */
  async #renewedOnSuspicion(exchange: Exchange): Promise<boolean> {
    const { api, tokens } = this.#session;
    const { status, ok, operation } = exchange;
    if (!api.generic || this.#credentialOf(exchange)?.guarded) return false;
    const token = credentialIn(exchange);
    if (ok && token) this.#renewedFor.delete(operation.id);
    if (status !== 401) return false;
    if (tokens.current(token) !== token) return true;
    if (!token || this.#renewedFor.has(operation.id)) return false;
    this.#renewedFor.add(operation.id);
    return tokens.renew(token);
  }

  /** Names the kind of a refusal that may be a lapsed credential's. An API may use any status for that. */
  #suspectRefusal(exchange: Exchange): string | undefined {
    const { status, ok, call, interference, body, operation } = exchange;
    if (ok || call.about === 'credentials' || !this.#credentialOf(exchange)?.guarded) return undefined;
    if (interference && interference !== 'error-page' && interference !== 'firewall') return undefined;
    const plain = status === 401 || status === 419 || (status >= 300 && status < 400 && status !== 304);
    // A refusal that keeps coming while the credential works is the operation's own, but it is never taken for granted.
    if (plain)
      return (this.#cleared.get(`${operation.id} ${status}`) ?? 0) < (this.#session.api.generic ? 2 : 5)
        ? `${operation.id} ${status}`
        : undefined;
    if (status !== 403 && status >= 300) return undefined;
    const kind = `${status} ${JSON.stringify(body ?? '').replace(/"[^"]*\d[^"]*"/g, '')}`.slice(
      0,
      status === 403 ? 80 : 20,
    );
    return this.#cleared.has(kind) ? undefined : kind;
  }

  #fellInBreak({ startedAt, endedAt }: Exchange): boolean {
    return this.#breaks.some(({ from, to }) => endedAt >= from && startedAt <= to);
  }

  #credentialOf(exchange: Exchange): Credential | undefined {
    const { tokens } = this.#session;
    const token = tokens.current(credentialIn(exchange));
    return this.#credentials.find((known) => tokens.current(known.token) === token);
  }

  /** An operation that asks for no credential also succeeds with a dead one, so `strict` trusts a control alone. */
  async #verify(exchange: Exchange, strict: boolean): Promise<void> {
    const credential = this.#credentialOf(exchange) ?? this.#credentials[0];
    if (!credential) return;
    await credential.checking;
    if (this.#fellInBreak(exchange) || (!strict && credential.goodAt > exchange.endedAt)) return;
    credential.checking ??= this.#awaitService(credential, exchange.startedAt).finally(() => {
      credential.checking = undefined;
    });
    await credential.checking;
  }

  async #awaitService(credential: Credential, doubtedAt: number): Promise<void> {
    const { budget, tokens, tally } = this.#session;
    const began = performance.now();
    const pause = { from: Math.min(credential.goodAt, doubtedAt), to: Number.POSITIVE_INFINITY };
    let renewed = false;
    for (let waitMs = 100; ; waitMs = Math.min(2 * waitMs, 2000)) {
      const failed = await this.#tryControls(credential);
      if (!failed) break;
      const trouble = this.#isRefusal(failed) ? 'credential' : 'outage';
      if (!this.#breaks.includes(pause)) this.#breaks.push(pause);
      tally.disturbed(trouble);
      if (trouble === 'credential' && !renewed) {
        renewed = await tokens.renew(credentialIn(failed));
        if (renewed) continue;
      }
      const isStuck = this.#session.api.generic && failed.failure?.kind === 'timeout' && !budget.limits.timeoutMs;
      if (performance.now() - began > (isStuck ? stuckMs : patienceMs[trouble]))
        this.#giveUp(credential, failed, trouble);
      await budget.sleep(waitMs);
    }
    credential.goodAt = Math.max(credential.goodAt, began);
    pause.to = performance.now();
  }

  /** One good answer is enough, since a control's operation may have a fault of its own. Gives a bad one otherwise. */
  async #tryControls({ controls }: Credential): Promise<Exchange | undefined> {
    let failed: Exchange | undefined;
    for (const control of controls) {
      if (control.spare && failed && this.#isRefusal(failed)) break;
      const answer = await this.#send(control);
      // What the run has made may crash a list. With nothing else to ask, the server's own 500 shows that it is there.
      if (answer.own && answer.status === 500 && controls.length === 1) return undefined;
      const own = !answer.interference || answer.interference === 'error-page';
      if (own && ((answer.ok && !isPage(answer)) || outlineOf(answer) === control.usual)) return undefined;
      failed ??= answer;
      if (answer.status === 0) break;
    }
    return failed;
  }

  #isRefusal(answer: Exchange): boolean {
    const { status, interference } = answer;
    if (status === 401 || (status >= 300 && status < 400)) return true;
    return !interference && !isPage(answer) && status > 0 && status < 500 && status !== 404;
  }

  #giveUp({ field }: Credential, answer: Exchange, trouble: 'credential' | 'outage'): never {
    const { api, budget } = this.#session;
    const told = answer.failure?.message ?? `${answer.operation.id} now answers ${this.#session.describe(answer)}`;
    if (trouble === 'credential') {
      const remedy = 'Give one that lasts, or say in the config how to renew it.';
      const name = api.generic ? field : `apis.${api.name}.${field}`;
      budget.stop(`${name} worked when the run began, and is now refused: ${told}.`, true, remedy);
    } else {
      const remedy = 'Check that the server is up, and that nothing in front of it blocks the run.';
      budget.stop(`The target stopped answering: ${told}.`, true, remedy);
    }
    throw budget.halt;
  }
}

/** What tells a request's credential from the others: its token, if it has one. */
export const credentialIn = ({ request }: Exchange): string =>
  request.credential ?? request.headers.authorization?.replace(/^Bearer /, '') ?? '';
