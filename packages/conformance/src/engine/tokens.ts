import { setTimeout as delay } from 'node:timers/promises';
import { UserError } from '@turnwise/files';
import { sourcesIn, type TokenSource } from '../config/token-source.ts';
import type { Transport } from '../http/transport.ts';
import { tokenFromCommand } from '../tokens/from-command.ts';
import { tokenFromOAuth } from '../tokens/from-oauth.ts';
import type { Session } from './session.ts';

/** A tenant's credential for which the config gives a source. */
interface Renewable {
  tenant: number;
  field: string;
  source: TokenSource;
  token: string;
  /** Every token that it has had. */
  had: Set<string>;
  renewing?: Promise<boolean>;
  /** Its source has failed every try, and is not asked again. */
  failed?: boolean;
}

const timeoutMs = 30_000;
/** The pause before each try of a source. */
const pausesMs = [0, 250, 1000];

/** Gets and renews the tokens for which the config gives a source. */
export class Tokens {
  readonly #session: Pick<Session, 'api' | 'target' | 'secrets' | 'budget'>;
  readonly #transport: Transport;
  readonly #renewables: Renewable[];
  /** Sources are asked one at a time, since two commands may share a cache or a refresh token. */
  #queue: Promise<unknown> = Promise.resolve();

  constructor(session: Pick<Session, 'api' | 'target' | 'secrets' | 'budget'>, transport: Transport) {
    this.#session = session;
    this.#transport = transport;
    this.#renewables = session.target.tenants.flatMap((fields, tenant) =>
      sourcesIn(fields).map(([field, source]) => ({ tenant, field, source, token: '', had: new Set<string>() })),
    );
  }

  /** Asks every source once, so that one which fails is known before the run begins. That is a `UserError`. */
  async start(): Promise<void> {
    for (const renewable of this.#renewables) await this.#fetch(renewable);
  }

  /** The token that has taken the place of `token`, which is itself unless it was renewed. */
  current(token: string): string {
    return this.#holderOf(token)?.token ?? token;
  }

  /**
   * Puts a fresh token into the session's target wherever `stale` stood. All who ask meanwhile share the one renewal.
   * False if it has no source, or the source gives the same token again. A source that fails stops the run.
   */
  async renew(stale: string): Promise<boolean> {
    const renewable = this.#holderOf(stale);
    if (!renewable || renewable.failed) return false;
    if (renewable.token !== stale) return true;
    renewable.renewing ??= this.#fetch(renewable)
      .catch((error: Error) => {
        renewable.failed = true;
        this.#session.budget.stop(error.message, true);
      })
      .then(() => {
        renewable.renewing = undefined;
        return renewable.token !== stale;
      });
    return renewable.renewing;
  }

  #holderOf(token: string): Renewable | undefined {
    return this.#renewables.find(({ had }) => had.has(token));
  }

  async #fetch(renewable: Renewable): Promise<void> {
    const { api, target, secrets } = this.#session;
    const { tenant, field, source } = renewable;
    const asking = this.#queue.then(() => this.#ask(source));
    this.#queue = asking.catch(() => {});
    const token = await asking.catch(({ message }: Error) => {
      const setting = `apis.${api.name}.tenants[${tenant}].${field}From`;
      const remedy = source.oauth ? 'Check its tokenUrl, clientId and clientSecret.' : 'Run it in a shell to see why.';
      throw new UserError(secrets.hideText(`${setting} gave no token: ${message}. ${remedy}`));
    });
    renewable.token = secrets.add(`${tenant + 1}_${field}`, token);
    renewable.had.add(token);
    // The tenants are copied, because they are the caller's own objects.
    target.tenants = target.tenants.map((fields, index) => (index === tenant ? { ...fields, [field]: token } : fields));
  }

  async #ask({ command = '', cwd, oauth }: TokenSource): Promise<string> {
    const began = performance.now();
    let failure: unknown;
    for (const pauseMs of pausesMs) {
      if (performance.now() - began >= timeoutMs) break;
      await delay(pauseMs);
      try {
        const given = oauth
          ? tokenFromOAuth(oauth, this.#transport, timeoutMs)
          : tokenFromCommand(command, cwd, timeoutMs);
        const token = (await given).trim().replace(/^Bearer +/i, '');
        if (/^[!-~]+$/.test(token)) return token;
        throw new Error('what it gave is empty, or has a space or a character that cannot go in a header');
      } catch (error) {
        failure = error;
      }
    }
    throw failure;
  }
}
