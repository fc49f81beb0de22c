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

  /** 0 if the request may leave now, which is then counted. Otherwise how long to wait before asking again. */
  admit(lane: string, quota?: Quota): number {
    const now = performance.now();
    const recent = quota ? (this.#sent.get(lane) ?? []).filter((at) => at > now - quota.windowMs) : [];
    const roomAt = quota && recent.length >= Math.ceil(quota.limit * share) ? (recent[0] ?? 0) + quota.windowMs : 0;
    const wait = Math.max(roomAt, this.#heldUntil.get(lane) ?? 0, this.#heldUntil.get(Pacer.all) ?? 0) - now;
    if (wait > 0) return Math.ceil(wait);
    if (quota) this.#sent.set(lane, [...recent, now]);
    if (this.#gapMs > 0) this.hold(Pacer.all, this.#gapMs);
    return 0;
  }
}
