import { isRecord } from '../../core/json.ts';
import type { Part, Validator } from '../../core/validator.ts';
import { ContractError } from '../../errors/contract-error.ts';

/** A sequence has 64 bits and a number holds 53. One that was rounded would, as a cursor, skip or repeat messages. */
export function withExactSequences(validator: Validator | undefined): Validator {
  return {
    api: validator?.api ?? 'domus',
    check(operation, part, value, token) {
      checkSequences(operation, part, value);
      validator?.check(operation, part, value, token);
    },
  };
}

function checkSequences(operation: string, part: Part, value: unknown): void {
  if (!isRecord(value)) return;
  const query = isRecord(value.query) ? value.query : {};
  const messages: unknown[] = Array.isArray(value.messages) ? value.messages : [];
  const sequences = [
    query.after_seq,
    query.before_seq,
    value.ui_message_sequence,
    ...messages.map((message) => isRecord(message) && message.sequence),
  ];
  if (sequences.some((sequence) => typeof sequence === 'number' && Math.abs(sequence) > Number.MAX_SAFE_INTEGER)) {
    const outcome = part === 'params' ? 'was not sent, as its cursor is' : 'was served, but with a sequence';
    const message = `${operation} ${outcome} beyond 2^53, which a number cannot hold exactly. Read the response's text in the onResponse hook, and pass cursors as strings.`;
    throw new ContractError(message, { operation });
  }
}
