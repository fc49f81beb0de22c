import type { VelentsConfig } from '../../config/apis/velents.ts';
import type { Scenario } from '../../engine/scenario.ts';
import type { Trial } from '../../engine/trial.ts';
import type { Answers } from '../../generated/velents/answers.ts';

export interface Velents {
  config: VelentsConfig;
  answers: Answers;
}

export type VelentsTrial = Trial<Velents>;
export type VelentsScenario = Scenario<Velents>;
