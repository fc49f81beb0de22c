import type { Contract } from '../contract/contract.ts';
import type { Api } from '../engine/api.ts';
import type { Scenario } from '../engine/scenario.ts';
import { credentialRequests } from './credentials.ts';
import { invalidRequests } from './invalid.ts';
import { referenceRequests } from './references.ts';
import { validRequests } from './valid.ts';

/** The scenarios that follow from the contract alone, for every operation. The most telling come first. */
export function derivedScenarios(api: Api, contract: Contract): Scenario[] {
  const operations = [...contract.operations.values()];
  return [
    ...operations.flatMap((operation) => referenceRequests(api, operation)),
    ...operations.map((operation) => credentialRequests(api, operation)),
    ...operations.flatMap((operation) => invalidRequests(api, operation)),
    ...operations.map((operation) => validRequests(api, operation)),
  ];
}
