import type { Occurrence, Step } from './report.ts';
import { describeStatus, groupBy } from './wording.ts';

/** The steps' indexes in order, with those that were in flight together in one group. */
export function stepGroups(steps: Step[]): number[][] {
  const groups: number[][] = [];
  for (const [index, { burst }] of steps.entries()) {
    if (burst !== undefined && burst === steps[index - 1]?.burst) groups.at(-1)?.push(index);
    else groups.push([index]);
  }
  return groups;
}

/** Whether it took requests that were in flight together. */
export function hasBurst({ steps }: Pick<Occurrence, 'steps'>): boolean {
  return steps.some(({ burst }) => burst !== undefined);
}

/** Such as `4 requests at once, answered 3 × 201, 1 × 500`. */
export function describeBurst(steps: Step[], group: number[]): string {
  const answers = groupBy(group, (index) => describeStatus(steps[index] as Step));
  const tally = answers.map(([status, { length }]) => `${length} × ${status}`);
  return `${group.length} requests at once, answered ${tally.join(', ')}`;
}
