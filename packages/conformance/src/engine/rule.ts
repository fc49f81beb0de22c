import type { Harm, Severity } from '../report/report.ts';

/** One promise, by name. */
export interface Rule {
  /** `<api>/<topic>/<name>`. A rule that all APIs share leaves the API out. */
  id: string;
  promise: string;
  severity: Severity;
  /** What breaking it does to users. A `leak` is the gravest kind of `access`. Default: `answer`. */
  harm?: Harm | 'leak';
  /** The operation that makes the promise. Findings name it, and the rule points at it in the contract. */
  operation?: string;
  /** In place of `operation`, where several make the same promise. */
  operations?: string[];
  /** Where the contract makes the promise, if not at an operation. */
  pointer?: string;
  /** Each operation keeps this promise or breaks it by itself, so each gets its own finding. */
  perOperation?: boolean;
  /** For a warning, the rules under which an earlier release called the same an error. Baselines and reports name those. */
  splitFrom?: string[];
  /** Why a run may have had nothing to hold to it, although no part of the run was left out. */
  whyIdle?: string;
  /** Its causes are kinds of input. */
  byInput?: boolean;
  /** It is about a state that passes by itself, so an answer that changes later is no sign of lag. */
  fleeting?: boolean;
  /** A busy or shared target can make it look broken once, so only a failure that repeats is a finding. */
  mustRepeat?: boolean;
}

export function rule(definition: Omit<Rule, 'severity'> & { severity?: Severity }): Rule {
  return { severity: 'error', ...definition };
}

/** The rule's id as users see it. */
export function ruleId(api: string, { id }: Pick<Rule, 'id'>): string {
  return id.startsWith(`${api}/`) ? id : `${api}/${id}`;
}

/** One arrow of a state diagram. A refused one leads back to its own state. */
export interface Transition {
  subject: string;
  from: string;
  to: string;
  operation: string;
  outcome: 'allowed' | 'refused';
  rule: Rule;
}

export function allowed(subject: string, from: string, operation: string, to: string, rule: Rule): Transition {
  return { subject, from, to, operation, outcome: 'allowed', rule };
}

export function refused(subject: string, from: string, operation: string, rule: Rule): Transition {
  return { subject, from, to: from, operation, outcome: 'refused', rule };
}
