import type { ApiName } from '../config/schema.ts';

/** `error` is a broken promise. `warning` is doubtful, but not promised. */
export type Severity = 'error' | 'warning';

/** One request and its answer. Secrets are replaced by placeholders such as `${TURNWISE_SOAT_1_TOKEN}`. */
export interface Step {
  operation: string;
  request: {
    method: string;
    /** The path and query as sent, after the API's `url`. */
    path: string;
    headers: Record<string, string>;
    /** The body: parsed if it was JSON, else its text. */
    body?: unknown;
    /** True if `body` is text that was sent as it stands, such as broken JSON. */
    raw?: boolean;
  };
  response: {
    /** 0 if no answer came. */
    status: number;
    headers: Record<string, string>;
    /** Parsed JSON, a stream's events, or text. Very long strings are cut. */
    body?: unknown;
    /** Why no whole answer came. */
    error?: string;
  };
  /** Ids that this step made and later steps may use, each with its JSON Pointer in the response body. */
  made?: { id: string; pointer: string }[];
  /** Neighbouring steps with the same number were in flight together. */
  burst?: number;
}

/** What `replay` needs to run a case again. */
export interface Recipe {
  scenario: string;
  seed: number;
  probe?: string;
  input?: unknown;
}

/** One way in which a finding showed. */
export interface Occurrence {
  operation: string;
  message: string;
  expected?: unknown;
  received?: unknown;
  steps: Step[];
  recipe: Recipe;
}

/** One cause. Its own `message`, `steps` and `recipe` are those of its shortest occurrence. */
export interface Finding extends Occurrence {
  /** Names the cause, and is the same under any seed. */
  id: string;
  api: ApiName;
  rule: string;
  promise: string;
  /** A JSON Pointer into the API's contract. */
  pointer: string;
  severity: Severity;
  /** Whether it showed again when the steps were repeated. `unconfirmed`: the limits left no room to try. */
  repeats: 'always' | 'intermittent' | 'unconfirmed';
  /** Other fields and operations on which the same cause showed. */
  also: Occurrence[];
  /** Set when the baseline accepts this finding: the reason given there. */
  accepted?: string;
  /** Set when the baseline lists this finding, but not on these operations. It then counts as new. */
  spread?: string[];
  /** The steps as shell commands, one an entry. Secrets are read from the variables that their placeholders name. */
  curl?: string[];
}

export interface RuleResult {
  id: string;
  promise: string;
  pointer: string;
  status: 'passed' | 'failed' | 'warned' | 'skipped';
  /** Why it was skipped, with the config field that would run it. */
  reason?: string;
  /** True if a limit or an unclear answer kept a part of it from running. A baseline then calls nothing fixed. */
  partial?: boolean;
}

export interface TransitionResult {
  /** The thing that has states, such as `conversation`. Each has its own diagram. */
  subject: string;
  from: string;
  to: string;
  operation: string;
  outcome: 'allowed' | 'refused';
  rule: string;
  status: 'passed' | 'failed' | 'not-reached';
}

export interface OperationResult {
  id: string;
  method: string;
  path: string;
  /** Each documented status, then each other one that was seen. */
  responses: { status: string; documented: boolean; seen: number; unreachable?: string }[];
}

/** Something that the run made and that is still there. */
export interface Leftover {
  kind: string;
  id: string;
  reason: string;
}

export interface ApiReport {
  url: string;
  requests: number;
  operations: { covered: number; total: number; list: OperationResult[] };
  responses: { covered: number; total: number };
  rules: { passed: number; failed: number; warned: number; skipped: number; list: RuleResult[] };
  transitions: { covered: number; total: number; list: TransitionResult[] };
  /** Steps that prove nothing, counted by cause, such as a gateway's 502. */
  inconclusive: Record<string, number>;
  /** Parts of the run that were left out, counted by reason. */
  omitted: Record<string, number>;
  leftovers: Leftover[];
  /** Set when too little was checked to give a verdict: the cause. */
  incomplete?: string;
}

/** The result of a run, as written to `report.json`. */
export interface Report {
  formatVersion: 1;
  /** Exit codes 0, 1 and 2. */
  verdict: 'passed' | 'failed' | 'incomplete';
  seed: number;
  startedAt: string;
  durationMs: number;
  requests: number;
  apis: Partial<Record<ApiName, ApiReport>>;
  findings: Finding[];
  /** Ids in the baseline whose rule ran and no longer shows them. They fail the run. */
  fixed?: string[];
  /** True if the target was the reference server that `check` starts by itself. */
  embedded?: boolean;
}
