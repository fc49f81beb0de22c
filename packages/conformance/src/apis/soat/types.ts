import type { SoatConfig } from '../../config/apis/soat.ts';
import type { Scenario } from '../../engine/scenario.ts';
import type { Trial } from '../../engine/trial.ts';
import type { Answers } from '../../generated/soat/answers.ts';

export interface Soat {
  config: SoatConfig;
  answers: Answers;
}

export type SoatTrial = Trial<Soat>;
export type SoatScenario = Scenario<Soat>;
