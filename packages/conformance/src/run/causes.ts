import type { Rule } from '../engine/rule.ts';
import { wire } from '../engine/shared-rules.ts';
import { harmOf, symptomOf, type Violation } from '../engine/violation.ts';
import { type Finding, harms } from '../report/report.ts';
import { groupBy } from '../report/wording.ts';
import { crashSymptoms } from './crashes.ts';
import { isEcho } from './echoes.ts';
import { linked } from './linked.ts';
import type { Evidence, Symptom } from './symptom.ts';

/** The violations that one fault accounts for. The first is the one to show. */
export interface Cause {
  key: string;
  violations: Violation[];
  /** The names of all that it explains. */
  symptoms: Set<string>;
  repeats?: Finding['repeats'];
  /** Why it could not be repeated, if it counts as an error only once it has been. */
  doubt?: string;
  /** The inputs with which it has been repeated. */
  tried?: unknown[];
  harm?: Finding['harm'];
  /** The rules that could not be decided because of it. */
  blocks?: Rule[];
  /** Other keys that name it or a part of it. */
  aliases?: string[];
}

/** A rule that this many operations break in the same way is broken in code that they share. */
const widespread = 3;

export const isError = ({ violations, doubt }: Cause): boolean => violations[0]?.rule.severity === 'error' && !doubt;

export const idOf = (api: string, { key }: Cause): string => (key.startsWith(`${api}/`) ? key : `${api}/${key}`);

/** Lower is graver: errors come before warnings, and then the harm decides. */
export function gravity(violation: Violation): number {
  return (violation.rule.severity === 'error' ? 0 : 100) + ['leak', ...harms].indexOf(harmOf(violation));
}

/** Groups violations by cause, the gravest first. The keys do not depend on the order of the violations. */
export function groupByCause(violations: Violation[], evidence: Evidence): Cause[] {
  const crashes = violations.filter(({ rule }) => rule === wire.noServerError);
  const others = violations.filter(({ rule }) => rule !== wire.noServerError);
  const symptoms = [...crashSymptoms(crashes, evidence), ...symptomsOf(others, evidence)];
  for (const symptom of symptoms) symptom.violations.sort(plainestFirst);
  symptoms.sort(
    (a, b) => compare(a.violations[0] as Violation, b.violations[0] as Violation) || (a.key < b.key ? -1 : 1),
  );
  return linked(symptoms, (a, b) => isEcho(a.violations, b.violations)).map((group) => toCause(group, evidence));
}

/** The known cause that accounts for one of a later pass. */
export function knownCause(causes: Cause[], later: Cause): Cause | undefined {
  const sameKind = (a: Violation, b: Violation): boolean =>
    a.rule === b.rule && a.operation === b.operation && b.cause === undefined && b.rule !== wire.noServerError;
  const first = later.violations[0] as Violation;
  const everywhere = keyOf(first, '*', first.cause);
  const candidates = causes.filter((cause) => isError(cause) || !isError(later));
  return (
    causes.find((cause) => cause.symptoms.has(later.key) || cause.key === everywhere) ??
    candidates.find((cause) => [...later.symptoms].some((name) => cause.symptoms.has(name))) ??
    candidates.find((cause) => cause.violations.some((a) => later.violations.some((b) => sameKind(a, b)))) ??
    candidates.find((cause) => isEcho(cause.violations, later.violations))
  );
}

/** Adds a later pass's cause to the one that accounts for it. Only a new rule shows, so that the seed changes little. */
export function absorb(known: Cause, later: Cause): void {
  const rules = new Set(known.violations.map(({ rule }) => rule));
  const added = later.violations.filter(({ rule }) => !rules.has(rule));
  known.violations.push(...added);
  if (added.length > 0) known.aliases = [...(known.aliases ?? []), later.key, ...(later.aliases ?? [])];
}

function symptomsOf(violations: Violation[], { succeeded, checked }: Evidence): Symptom[] {
  const general = (violation: Violation): string | undefined => generalCause(violation, succeeded);
  const everywhere = (violation: Violation): string => keyOf(violation, '*', general(violation));
  const manner = ({ answer, isRefusal }: Violation): unknown =>
    answer?.failure?.kind ?? (isRefusal && !answer?.ok ? answer?.status : '');
  const shared = new Set(
    groupBy(violations, (violation) => `${everywhere(violation)} ${manner(violation)}`).flatMap(([, group]) => {
      const { rule } = group[0] as Violation;
      const operations = new Set(group.map(({ operation }) => operation)).size;
      const wherever = operations > 1 && operations === checked.get(rule)?.size;
      return rule.perOperation && (operations >= widespread || wherever || isOneGate(group)) ? group : [];
    }),
  );
  const named = groupBy(violations, (violation) =>
    shared.has(violation) ? everywhere(violation) : localKey(violation),
  );
  return named.map(([key, group]) => ({ key, violations: group }));
}

/**
 * A kind of credential that a pack describes is checked before any handler runs, so two operations that let the same
 * bad one in share that check. Where only the document is known, each may be public on purpose.
 */
function isOneGate(group: Violation[]): boolean {
  const admitted = group.filter(
    ({ answer }) => answer?.ok && answer.call.about === 'credentials' && !answer.call.credentials,
  );
  const byCredential = groupBy(admitted, ({ recipe }) => recipe.probe ?? '');
  const operations = (some: Violation[]): number => new Set(some.map(({ operation }) => operation)).size;
  return byCredential.some(([, some]) => operations(some) > 1);
}

/** An operation that fails on its ordinary request fails on every odd one, and not because of what is odd about it. */
function generalCause({ rule, operation, cause }: Violation, succeeded: Evidence['succeeded']): string | undefined {
  return (rule === wire.noServerError || rule === wire.validAccepted) && !succeeded.has(operation) ? undefined : cause;
}

const keyOf = (violation: Violation, operation: string, cause: string | undefined): string =>
  symptomOf({ ...violation, operation, cause });

/** One validator answers for all of an operation's inputs. */
const localKey = (violation: Violation): string =>
  keyOf(violation, violation.operation, violation.rule.byInput ? undefined : violation.cause);

function toCause(symptoms: Symptom[], { succeeded }: Evidence): Cause {
  const violations = symptoms.flatMap((symptom) => symptom.violations);
  const keys = symptoms.map(({ key }) => key);
  const first = violations[0] as Violation;
  const harm = harmOf(first);
  // These are also the ids that the first release gave.
  const parts = violations.flatMap((violation) => [
    localKey(violation),
    localKey({ ...violation, ...(violation.rule.severity === 'error' && violation.inPlaceOf) }),
    keyOf(violation, '*', generalCause(violation, succeeded)),
  ]);
  const names = symptoms.flatMap((symptom) => symptom.names ?? symptom.violations.map(localKey));
  return {
    key: keys[0] as string,
    violations,
    symptoms: new Set([...keys, ...names]),
    harm: harm === 'leak' ? 'access' : harm,
    aliases: [...new Set([...keys, ...parts])],
  };
}

const isBurst = ({ exchanges }: Violation): number => (exchanges.some(({ burst }) => burst !== undefined) ? 1 : 0);

/** A fault that shows without a race is told without one. */
function compare(a: Violation, b: Violation): number {
  return gravity(a) - gravity(b) || isBurst(a) - isBurst(b) || a.exchanges.length - b.exchanges.length;
}

function plainestFirst(a: Violation, b: Violation): number {
  return compare(a, b) || Number(a.operation > b.operation) - Number(a.operation < b.operation);
}
