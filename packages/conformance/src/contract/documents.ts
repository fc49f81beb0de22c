import { contracts } from '../generated/contracts.ts';

/** A fresh copy of the API's contract bundle: what the vendor promised, without our overlay. */
export function contractDocument(api: string): Record<string, unknown> {
  const text = contracts[api];
  if (text === undefined) throw new Error(`There is no contract for "${api}". Add it under specs/.`);
  return JSON.parse(text);
}
