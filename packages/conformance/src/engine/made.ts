import type { TargetConfig } from '../config/target-schema.ts';
import type { Call, Exchange } from './exchange.ts';

/** Something that a request made on the target. */
export interface Made {
  kind: string;
  id: string;
  /** The request that removes it, or failing that closes it. */
  undo?: { operation: string; call: Call };
  /** Why it stays on the target, even after `undo`. */
  stays?: string;
}

/** What an API's requests leave on the target. */
export interface Footprint<Config extends TargetConfig = TargetConfig> {
  /** What a successful request made. Called for every exchange, so that nothing is left behind unknown. */
  made(exchange: Exchange, target: Config): Made[];
}
