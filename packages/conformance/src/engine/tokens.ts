import type { Transport } from '../http/transport.ts';
import type { Session } from './session.ts';

/** Gets and renews the tokens for which the config gives a source. */
export class Tokens {
  constructor(_session: Session, _transport: Transport) {}

  /** Puts a fresh token into the session's target wherever `stale` stood. False if it has no source. */
  async renew(_stale: string): Promise<boolean> {
    return false;
  }
}
