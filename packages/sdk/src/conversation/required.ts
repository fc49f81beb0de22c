import { TurnwiseError } from '../errors/turnwise-error.ts';

export function required<Value>(setting: string, value: Value | null | undefined): Value {
  if (value) return value;
  throw new TurnwiseError(`${setting} is missing. Give it to openConversation.`);
}
