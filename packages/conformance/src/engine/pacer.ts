export interface Quota {
  limit: number;
  windowMs: number;
}

/** The share of a stated rate limit that a run may use. The rest is left to the token's other users. */
const share = 0.75;

/** Decides when a request may leave. A lane is one operation with one token; `all` is every request. */
export class Pacer {
  static readonly all = '*';
  readonly #gapMs: number;
  readonly #heldUntil = new Map<string, number>();
  readonly #sent = new Map<string, number[]>();

  constructor(requestsPerSecond: number) {
    this.#gapMs = 1000 / requestsPerSecond;
  }

  /** Keeps a lane closed, as a 429 asks. */
  hold(lane: string, ms: number): void {
    this.#heldUntil.set(lane, Math.max(this.#heldUntil.get(lane) ?? 0, performance.now() + ms));
  }

  /** How long a request on a lane would have to wait. */
  wait(lane: string, quota?: Quota): number {
    const recent = this.#recent(lane, quota);
    const roomAt = quota && recent.length >= Math.ceil(quota.limit * share) ? (recent[0] ?? 0) + quota.windowMs : 0;
    const openAt = Math.max(roomAt, this.#heldUntil.get(lane) ?? 0, this.#heldUntil.get(Pacer.all) ?? 0);
    return Math.max(0, Math.ceil(openAt - performance.now()));
  }

  /** 0 if the request may leave now, which is then counted. Otherwise how long to wait before asking again. */
  admit(lane: string, quota?: Quota): number {
    const wait = this.wait(lane, quota);
    if (wait > 0) return wait;
    if (quota) this.#sent.set(lane, [...this.#recent(lane, quota), performance.now()]);
    if (this.#gapMs > 0) this.hold(Pacer.all, this.#gapMs);
    return 0;
  }

  #recent(lane: string, quota?: Quota): number[] {
    return quota ? (this.#sent.get(lane) ?? []).filter((at) => at > performance.now() - quota.windowMs) : [];
  }
}
