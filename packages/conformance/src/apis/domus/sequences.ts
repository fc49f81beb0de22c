import { valueAt } from '../../contract/json.ts';
import type { Exchange } from '../../engine/exchange.ts';

/** A sequence is a 64-bit integer, which may have more digits than a JavaScript number keeps. */
export function exactSequences({ text }: Exchange): (...path: (string | number)[]) => bigint {
  const exact: unknown = JSON.parse(text.replace(/("(?:ui_message_)?sequence"\s*:\s*)(-?\d+)(?=\s*[,}])/g, '$1"$2"'));
  return (...path) => BigInt(valueAt(exact, ['data', ...path]) as string | number);
}

/** A sequence as a report can hold it. */
export const shown = (sequence: bigint): number | string =>
  Number.isSafeInteger(Number(sequence)) ? Number(sequence) : String(sequence);
