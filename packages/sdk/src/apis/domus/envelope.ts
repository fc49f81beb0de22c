import type { Dialect } from '../../core/dialect.ts';
import { isRecord } from '../../core/json.ts';
import { apiError, wrongAnswer } from '../../core/read-answer.ts';

/** Every answer is `{ code, message, data }`, and only a `code` of 0 is a success. */
export const envelope: Pick<Dialect, 'unwrap' | 'explain'> = {
  unwrap(call, response, body) {
    if (!isRecord(body) || typeof body.code !== 'number') throw wrongAnswer(call, response, body, 'a result code');
    if (body.code !== 0) throw apiError(call, response, body);
    return body.data;
  },
  explain: ({ code }, reason) =>
    typeof code === 'number' ? { code, reason: code ? ` (code ${code})${reason}` : reason } : { reason },
};
