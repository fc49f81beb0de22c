import { setTimeout as delay } from 'node:timers/promises';
import { type Operation, operationOf } from '../contract/contract.ts';
import { parseJson } from '../contract/json.ts';
import { receive } from '../http/receive.ts';
import { retryAfterMs } from '../http/retry-after.ts';
import type { Transport, WireRequest } from '../http/transport.ts';
import type { Call, Exchange, InterferenceKind } from './exchange.ts';
import { Halt } from './halt.ts';
import { credentialIn, Link } from './link.ts';
import { Pacer, type Quota } from './pacer.ts';
import { isRead } from './reads.ts';
import type { Session } from './session.ts';
import { isGeneric } from './version.ts';
import { strayUrl, wireRequest } from './wire-request.ts';
import { WriteQueue } from './write-queue.ts';

const defaultTimeoutMs = 30_000;
const maxTries = 8;
/** How often a request is sent that keeps meeting a gateway, a firewall or a lost connection. */
const maxDisturbedTries = 4;
/** These turn a request away before it has any effect. */
const harmless: (InterferenceKind | undefined)[] = ['credential', 'firewall'];
/** This much of a rate limit is left to the token's other users. */
const lastOfQuota = 3;
/** How long clean-up waits for a rate limit, per request. */
const maxUndoWaitMs = 65_000;

/** How much of a stream is read where nothing says that it ends. */
const streamSample = { events: 20, ms: 2000 };

/** The only way to the target. It keeps the run within its limits and notes what each request made. */
export class Client {
  readonly link: Link;
  readonly #session: Session;
  readonly #transport: Transport;
  readonly #pacer: Pacer;
  readonly #writes = new WriteQueue();
  #writesInFlight = 0;

  constructor(session: Session, transport: Transport) {
    this.#session = session;
    this.#transport = transport;
    this.#pacer = new Pacer(session.budget.limits.requestsPerSecond);
    this.link = new Link(session, async ({ operation, call }) => {
      const exchange = await this.#sendOnce(operationOf(session.contract, operation), call, this);
      session.tally.met(exchange);
      return exchange;
    });
  }

  /** Sends a request for `owner`, who answers for what it makes. It is sent again where that is safe and may help. */
  async send(id: string, call: Call, owner: { repeating: boolean }): Promise<Exchange> {
    const { api, contract, budget, tally } = this.#session;
    const operation = operationOf(contract, id);
    budget.assertRunning();
    this.#assertSafe(operation, call);
    if (!owner.repeating && this.link.hangs(id)) throw new Halt('blocked', `${id} kept timing out.`, { by: id });
    // It throws if a credential is missing, which must come before an allowance is used.
    this.#alternatives(operation, call);
    const allowances = [api.spends?.(operation, call) ?? []].flat();
    budget.spend(allowances, api.name);

    let acted = false;
    try {
      for (let tries = 1; ; tries++) {
        const exchange = await this.#sendOnce(operation, call, owner, allowances.includes('modelTurns'));
        acted = mayHaveActed(exchange);
        await this.link.examine(exchange);
        tally.saw(exchange);
        if (tries >= maxTries || !this.#worthAnotherTry(exchange, tries)) return exchange;
      }
    } finally {
      if (!acted) budget.refund(allowances);
    }
  }

  async #sendOnce(operation: Operation, call: Call, owner: object, isTurn = false): Promise<Exchange> {
    const { api, budget, ledger } = this.#session;
    const request = this.#soonest(operation, call, this.#alternatives(operation, call));
    const writes = isRead(api, operation) ? 0 : 1;
    await this.#awaitTurn(operation, call, request, (ms) => budget.sleep(ms));
    budget.take(ledger.pending + this.#writesInFlight + writes);
    this.#writesInFlight += writes;
    ledger.intend(operation, call, owner);
    const exchange = await this.#inTurn(operation, call, () =>
      this.#exchange(operation, call, request, budget.signal, isTurn),
    );
    this.#writesInFlight -= writes;
    exchange.made = ledger.record(exchange, owner);
    if (exchange.failure) budget.assertRunning();
    this.#heedCounter(exchange);
    if (exchange.status === 429 && owner === this) this.#obey(exchange, 1);
    return exchange;
  }

  /** Sends a clean-up request. It goes out even after the run has stopped, and is tried again if that may help. */
  async undo(id: string, call: Call): Promise<Exchange> {
    const { api, target, contract, budget, tally, tokens } = this.#session;
    const operation = operationOf(contract, id);
    if (api.excluded?.(operation)) throw new Halt('skipped', `--include or --exclude leaves out ${id}.`);
    for (let tries = 1; ; tries++) {
      const request = wireRequest(api, target, operation, { ...call, token: call.token && tokens.current(call.token) });
      await this.#awaitTurn(operation, call, request, async (ms) => {
        if (ms > maxUndoWaitMs) throw new Halt('spent', `The target asked for a wait of ${Math.ceil(ms / 1000)} s.`);
        await delay(ms);
      });
      budget.requests++;
      const exchange = await this.#inTurn(operation, call, () =>
        this.#exchange(operation, { ...call, timeoutMs: this.#undoTimeoutMs() }, request),
      );
      const transient =
        ['connection', 'gateway', 'firewall'].includes(exchange.interference ?? '') ||
        [429, 503].includes(exchange.status);
      if (!isRead(api, operation)) this.#session.lag.wroteAt = exchange.endedAt;
      if (exchange.status === 429) this.#obey(exchange, tries);
      tally.met(exchange);
      const renewed = exchange.status === 401 && (await tokens.renew(credentialIn(exchange)));
      if (!(transient || renewed) || tries >= 3) return exchange;
    }
  }

  /** Sends a HEAD without credentials to the target's own URL, to learn whether anything listens there. */
  knock(): Promise<Exchange> {
    const { api, target, budget } = this.#session;
    const operation = { id: '', method: 'HEAD', path: '/', template: '/', pointer: '', parameters: [], responses: {} };
    const call: Call = { credentials: 'none' };
    budget.take(0);
    return this.#exchange(operation, call, wireRequest(api, target, operation, call), budget.signal);
  }

  /** Nothing is known of how a generic API takes writes that overlap. Only a burst sets out to learn that. */
  #inTurn(operation: Operation, { about }: Call, send: () => Promise<Exchange>): Promise<Exchange> {
    const { api, budget } = this.#session;
    return budget.limits.writesOverlap || isRead(api, operation) || about === 'concurrent'
      ? send()
      : this.#writes.run(send);
  }

  #undoTimeoutMs(): number {
    return Math.min(this.#session.budget.limits.timeoutMs ?? defaultTimeoutMs, 10_000);
  }

  #assertSafe(operation: Operation, call: Call): void {
    const { api, target, listeners } = this.#session;
    const barred = this.#session.barred(operation);
    if (barred) throw new Halt('skipped', barred);
    const danger =
      strayUrl(call, listeners.urls, isGeneric(api, operation)) &&
      "A request would have named a URL that is not a listener's.";
    const reason = danger || api.unsafe?.(operation, call, target, listeners.urls);
    if (reason) throw new Halt('skipped', reason);
  }

  /** The request as it stands, and then with each token that may stand in for the usual one. */
  #alternatives(operation: Operation, call: Call): WireRequest[] {
    const { api, target, tokens } = this.#session;
    const usual = call.token === undefined && !call.impatient;
    const spareTokens = (usual && api.spareTokens?.(operation, target.tenants[call.tenant ?? 0] ?? {})) || [];
    return [call.token && tokens.current(call.token), ...spareTokens].map((token) =>
      wireRequest(api, target, operation, { ...call, token }),
    );
  }

  #soonest(operation: Operation, call: Call, requests: WireRequest[]): WireRequest {
    const waits = requests.map((request) => this.#pacer.wait(laneOf(operation, request), this.#quota(operation, call)));
    // Waits are measured one after the other, so equal ones can differ by a tick.
    return requests[waits.findIndex((wait) => wait <= Math.min(...waits) + 1)] as WireRequest;
  }

  #quota(operation: Operation, call: Call): Quota | undefined {
    const { api, target } = this.#session;
    return target.disposable || call.impatient ? undefined : api.quota?.(operation, target);
  }

  async #awaitTurn(
    operation: Operation,
    call: Call,
    request: WireRequest,
    sleep: (ms: number) => Promise<void>,
  ): Promise<void> {
    const quota = this.#quota(operation, call);
    const lane = call.impatient ? '' : laneOf(operation, request);
    for (let wait = this.#pacer.admit(lane, quota); wait > 0; wait = this.#pacer.admit(lane, quota)) await sleep(wait);
  }

  async #exchange(
    operation: Operation,
    call: Call,
    request: WireRequest,
    signal = new AbortController().signal,
    isTurn = false,
  ): Promise<Exchange> {
    const { api, target, budget } = this.#session;
    const usual = isTurn ? Math.max(2 * defaultTimeoutMs, api.turnTimeoutMs?.(target) ?? 0) : defaultTimeoutMs;
    const startedAt = performance.now();
    const received = await receive(this.#transport, request, {
      timeoutMs: call.timeoutMs ?? budget.limits.timeoutMs ?? usual,
      bytes: budget.limits.responseBytes,
      signal,
      onEvent: call.onEvent,
      sample: isGeneric(api, operation) && !call.onEvent ? streamSample : undefined,
    });
    const { status, events, failure, text } = received;
    const body = events || failure || received.partial ? undefined : parseJson(text);
    const ok = !failure && status >= 200 && status < 300 && (api.succeeded?.(status, body) ?? true);
    const exchange = {
      ...received,
      operation,
      call,
      request,
      body,
      ok,
      made: [],
      startedAt,
      endedAt: performance.now(),
    };
    this.link.observe(exchange);
    return exchange;
  }

  /** Others may use the token too. A counter that is stuck at 0 must not stall the run, and a real 0 ends in a 429. */
  #heedCounter({ operation, call, request, headers }: Exchange): void {
    const quota = this.#quota(operation, call);
    const left = Number(headers['x-ratelimit-remaining']);
    if (quota && left > 0 && left <= lastOfQuota) this.#pacer.hold(laneOf(operation, request), quota.windowMs);
  }

  /** A request that may have acted is not sent twice, unless it is a read. */
  #worthAnotherTry(exchange: Exchange, tries: number): boolean {
    const { status, interference, operation, call, failure, headers, request } = exchange;
    const reads = isRead(this.#session.api, operation);
    // A server may well answer every stranger with 429.
    if (status === 429 && call.credentials && tries > 1) return false;
    if (status === 503 && exchange.own && reads && tries === 1) return this.#obey(exchange, tries);
    if (status === 429) return !(call.impatient && !interference) && this.#obey(exchange, tries);
    if (!interference || interference === 'error-page' || interference === 'request-limit') return false;
    if (tries >= (interference === 'firewall' ? 2 : maxDisturbedTries) || this.#session.tally.isHopeless(operation.id))
      return false;
    if (!reads && !failure?.unsent && !harmless.includes(interference)) return false;
    this.#pacer.hold(laneOf(operation, request), retryAfterMs(headers['retry-after'], headers.date) ?? 20 * tries);
    return true;
  }

  #obey({ operation, request, headers, interference }: Exchange, tries: number): true {
    // A limit that the contract does not know may count every request.
    const lane = interference ? Pacer.all : laneOf(operation, request);
    const asked = retryAfterMs(headers['retry-after'], headers.date);
    this.#pacer.hold(lane, Math.max(asked ?? 250 * 2 ** Math.min(tries, 6), 50 * tries));
    return true;
  }
}

function mayHaveActed({ ok, failure, status }: Exchange): boolean {
  return ok || (failure ? !failure.unsent : status >= 500);
}

const laneOf = (operation: Operation, request: WireRequest): string =>
  `${operation.id} ${request.credential ?? request.headers.authorization}`;
