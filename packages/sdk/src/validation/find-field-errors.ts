import type { core, ZodType } from 'zod';
import type { FieldErrors } from '../errors/turnwise-error.ts';

/** What a schema finds wrong with a value. Its output is not used, so no field is dropped and no default filled in. */
export function findFieldErrors(schema: ZodType, value: unknown): FieldErrors | undefined {
  const { error } = schema.safeParse(value);
  if (!error) return undefined;
  const byField = new Map<string, string[]>();
  for (const { path, message } of error.issues.flatMap(nearestIssues)) {
    const field = path.join('.');
    byField.set(field, [...new Set(byField.get(field)).add(message)]);
  }
  return Object.fromEntries(byField);
}

/** For a union, zod says only "Invalid input". The branch that came nearest says what is wrong. */
function nearestIssues(issue: core.$ZodIssue): core.$ZodIssue[] {
  if (issue.code !== 'invalid_union') return [issue];
  const [nearest] = issue.errors.toSorted((a, b) => distance(a) - distance(b));
  return nearest?.flatMap((inner) => nearestIssues({ ...inner, path: [...issue.path, ...inner.path] })) ?? [issue];
}

/** A wrong tag rules a branch out more surely than any number of missing fields. */
function distance(issues: core.$ZodIssue[]): number {
  return issues.reduce((sum, { code }) => sum + (code === 'invalid_value' ? 100 : 1), 0);
}
