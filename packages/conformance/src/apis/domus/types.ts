import type { DomusConfig } from '../../config/apis/domus.ts';
import type { OperationOf } from '../../engine/api.ts';
import type { Call } from '../../engine/exchange.ts';
import type { Scenario } from '../../engine/scenario.ts';
import type { Trial } from '../../engine/trial.ts';
import type { Answers } from '../../generated/domus/answers.ts';

export interface Domus {
  config: DomusConfig;
  answers: Answers;
}

export type DomusTrial = Trial<Domus>;
export type DomusScenario = Scenario<Domus>;
export type DomusOperation = OperationOf<Domus>;

/** What an operation's envelope holds. */
export type Data<O extends DomusOperation> = NonNullable<Answers[O]['data']>;

export type Request<O extends DomusOperation = DomusOperation> = [operation: O, call: Call];
