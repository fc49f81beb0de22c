import { readApi } from '@turnwise/openapi';
import type { Contract } from './contract.ts';
import { contractDocument } from './documents.ts';
import { toContract } from './to-contract.ts';

const loaded = new Map<string, Contract>();

/** The contract of a built-in API. */
export function contractOf(api: string): Contract {
  let contract = loaded.get(api);
  if (!contract) {
    const document = contractDocument(api);
    contract = toContract(readApi(document, `the ${api} contract`), [document]);
    loaded.set(api, contract);
  }
  return contract;
}
