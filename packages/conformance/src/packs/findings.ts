import type { Problem } from '../engine/violation.ts';

/** A rule, as `defineRule` gave it. One of the engine's own goes by its id, such as `requests/extreme-accepted`. */
export type RuleRef = { id: string } | string;

/** What a finding says, beyond the values that were compared. */
export interface Details
  extends Partial<Pick<Problem, 'message' | 'expected' | 'received' | 'operation' | 'cause' | 'harm' | 'mustRepeat'>> {
  /** The rule that is broken, if it is not the check's own. It must be among the check's `also`. */
  rule?: RuleRef;
  /** For `verify`: what the same failure was filed under before. Baselines and reports that name that still apply. */
  formerly?: { rule: RuleRef; cause?: string };
}

/** A text is the finding's message, and a rule is the one that is broken. */
export type Note = string | { id: string } | Details | undefined;

export function detailsOf(notes: Note[]): Details {
  const each = notes.map((note) =>
    typeof note === 'string' ? { message: note } : note && 'id' in note ? { rule: note } : note,
  );
  return Object.assign({}, ...each);
}
