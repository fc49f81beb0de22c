import type { Finding } from './report.ts';

// Reports of earlier releases lack a finding's lists, so each is read through here.

/** The rule that a finding's id starts with. */
export function ruleOf(findingId: string): string {
  return findingId.replace(/:.*/s, '');
}

export function apiOf(id: string): string {
  return id.replace(/\/.*/s, '');
}

export function idsOf({ id, aliases = [] }: Finding): string[] {
  return [id, ...aliases];
}

export function rulesOf({ rule, rules = [] }: Finding): string[] {
  return [...new Set([rule, ...rules])];
}

export function operationsOf(finding: Finding): string[] {
  const shown = [finding, ...finding.also].map(({ operation }) => operation);
  return [...new Set([...shown, ...(finding.operations ?? [])])].filter(Boolean);
}
