import { differences, hasWritten, plain, relevant } from './expectation.ts';
import type { Rule } from './rule.ts';
import { wire, written } from './shared-rules.ts';
import type { Trial } from './trial.ts';
import type { Problem } from './violation.ts';

/** Compares with an expectation (see expectation.ts). False only if `rule` itself was broken. */
export function compare(t: Trial, rule: Rule, expected: unknown, received: unknown, given: Problem): boolean {
  const found = differences(expected, received);
  const operation = given.operation ?? rule.operation;
  for (const { kind, subject, ...values } of found) {
    const shown = {
      expected: values.expected,
      received: values.received,
      cause: subject.replaceAll(' ', '-'),
      path: values.path,
    };
    if (kind === 'absent') t.check(wire.fieldsPresent, false, { ...shown, message: `The answer has no ${subject}.` });
    else if (kind !== 'different') {
      t.check(written[kind], false, {
        ...shown,
        operation,
        message: `The ${subject} came back altered.`,
        inPlaceOf: { rule, cause: given.cause },
      });
    }
  }
  for (const also of [wire.fieldsPresent, ...(hasWritten(expected) ? [written.keys, written.text] : [])]) t.pass(also);
  const [first, ...others] = found.filter(({ kind }) => kind === 'different');
  if (!first) return t.check(rule, true, given);
  // One wrong field is shown alone. More than one is easier to see in the whole.
  const shown =
    others.length === 0 && typeof first.path.at(-1) === 'string' && !isFreeForm(expected)
      ? { expected: { [first.path.join('.')]: first.expected }, received: { [first.path.join('.')]: first.received } }
      : { expected: plain(expected), received: relevant(expected, received) };
  return t.check(rule, false, { ...shown, path: first.path, ...given });
}

/** A plain map, such as tags, reads better whole than by its one wrong key. */
function isFreeForm(expected: unknown): boolean {
  return typeof expected === 'object' && expected !== null && Object.getPrototypeOf(expected) === Object.prototype;
}
