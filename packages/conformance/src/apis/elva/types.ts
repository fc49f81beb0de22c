import type { ElvaConfig } from '../../config/apis/elva.ts';
import type { Scenario } from '../../engine/scenario.ts';
import type { Trial } from '../../engine/trial.ts';
import type { Answers } from '../../generated/elva/answers.ts';

export interface Elva {
  config: ElvaConfig;
  answers: Answers;
}

export type ElvaTrial = Trial<Elva>;
export type ElvaScenario = Scenario<Elva>;
export type ElvaOperation = keyof Answers;
