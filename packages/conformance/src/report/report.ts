/** `error` is a broken promise. `warning` is doubtful, but not promised. */
export type Severity = 'error' | 'warning';

/** What a fault does to the API's users, the gravest first. Findings are in this order. */
export const harms = ['access', 'data', 'crash', 'answer', 'status'] as const;

/**
 * - `access`: another tenant's data can be reached, or authentication is missing.
 * - `data`: something is lost or altered.
 * - `crash`: the server fails, or does not answer.
 * - `answer`: an answer is wrong.
 * - `status`: only the status is wrong.
 */
export type Harm = (typeof harms)[number];

/** One request and its answer. Secrets are replaced by placeholders such as `${TURNWISE_SOAT_1_TOKEN}`. */
export interface Step {
  operation: string;
  /** Who sent it, as an index into the tenants, where a bearer token does not tell. */
  caller?: { tenant: number; credentials?: 'none' | 'wrong' };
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
    /** The API's own code for a refusal, where that tells it from a success and the status does not. */
    code?: number | string;
    /** Why no whole answer came. */
    error?: string;
  };
  /** Ids that this step made and later steps may use, each with its JSON Pointer in the response body. */
  made?: { id: string; pointer: string }[];
  /** Neighbouring steps with the same number were in flight together. */
  burst?: number;
}

/** The scenario of a case that a recording showed. Its input is the number of the entry. */
export const RECORDING = 'recording';

/** What `replay` needs to run a case again. */
export interface Recipe {
  scenario: string;
  seed: number;
  probe?: string;
  input?: unknown;
}

/** The part of an answer that shows a fault. */
export interface Excerpt {
  /** The step whose answer it is from, as an index into `steps`. */
  step: number;
  /** Where in the body it is, as a dotted path. Default: it stands for the whole body. */
  path?: string;
  text: string;
}

/** Where the contract makes a promise. */
export interface Citation {
  /** The operation or schema, and the field if there is one. */
  subject: string;
  /** The contract's source file, from the root of the Turnwise repository. */
  file?: string;
  line?: number;
}

/** One way in which a finding showed. */
export interface Occurrence {
  operation: string;
  /** The rule that it breaks. Default: the finding's. */
  rule?: string;
  /** That rule's severity. */
  severity?: Severity;
  message: string;
  expected?: unknown;
  received?: unknown;
  /** Where in the answer's body the fault is, as a dotted path. */
  field?: string;
  excerpt?: Excerpt;
  /** True if a random sequence met it, so that a run with another seed may not. */
  random?: boolean;
  steps: Step[];
  recipe: Recipe;
}

/** One cause. Its own `message`, `steps` and `recipe` are those of its shortest occurrence. */
export interface Finding<Name extends string = string> extends Occurrence {
  /** Names the cause, and is the same under any seed. */
  id: string;
  api: Name;
  rule: string;
  promise: string;
  /** A JSON Pointer into the API's contract. */
  pointer: string;
  citation?: Citation;
  severity: Severity;
  /** Whether it showed again when the steps were repeated. `unconfirmed`: the limits left no room to try. */
  repeats: 'always' | 'intermittent' | 'unconfirmed';
  harm?: Harm;
  /** Other fields, operations and rules on which the same cause showed. */
  also: Occurrence[];
  /** Every operation on which it showed. */
  operations?: string[];
  /** Every rule that it breaks, its own first. */
  rules?: string[];
  /** The rules that could not be decided because of it. */
  blocks?: string[];
  /** Other ids that name this cause or a part of it, such as those of earlier releases. A baseline may use any. */
  aliases?: string[];
  /** Set when the baseline accepts this finding: the reason given there. */
  accepted?: string;
  /** Set when the baseline lists this finding, but not with these operations and rules. It then counts as new. */
  spread?: string[];
  /** An id in the baseline that names no finding, and is so close to this one's that it may be misspelt. */
  resembles?: string;
  /** The steps as shell commands, one an entry. Secrets are read from the variables that their placeholders name. */
  curl?: string[];
}

export interface RuleResult {
  id: string;
  promise: string;
  pointer: string;
  /** A `skipped` rule was left out by a setting. An `undecided` one should have run to its end, and did not. */
  status: 'passed' | 'failed' | 'warned' | 'skipped' | 'undecided';
  /** Why it was skipped or is undecided, and what would run it. */
  reason?: string;
  /** The finding that keeps an undecided rule from being judged. Such a rule does not make the run incomplete. */
  blockedBy?: string;
  /** Its share of the time that the scenarios which check it took. */
  durationMs?: number;
  /** True if a limit or an unclear answer kept a part of it from running. A baseline then calls nothing fixed. */
  partial?: boolean;
  /** True if it is outside the API's catalogue, and so is in a report only while it is broken. */
  unlisted?: boolean;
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
  /** Why it never answered 2xx: what it lacked, or why it was not sent. */
  lacked?: string;
}

/** Something that the run made and that is still there. */
export interface Leftover {
  kind: string;
  id: string;
  reason: string;
}

/** One reason why a run cannot pass: something that should have been checked was not. */
export interface Gap {
  /** What happened, as a sentence. */
  cause: string;
  /** What to do about it, as a sentence. */
  remedy: string;
  /** The rules that it left undecided. */
  rules: string[];
}

/** Something that happened between the suite and the server. It is never laid to the server. */
export interface Interference {
  /** Such as `connection`, `gateway`, `firewall`, `cache` or `credential`. */
  kind: string;
  message: string;
  /** How many requests it touched. */
  requests: number;
}

export interface ApiReport {
  url: string;
  /** True if it is no built-in API, whatever its name, and is known by its document or a pack. */
  generic?: boolean;
  /** The version that the contract states. */
  contractVersion?: string;
  /** Where a built-in API was judged by another version of its document: what moved, and what is gone or new. */
  changes?: string[];
  requests: number;
  operations: { covered: number; total: number; list: OperationResult[] };
  responses: { covered: number; total: number };
  rules: { passed: number; failed: number; warned: number; skipped: number; undecided?: number; list: RuleResult[] };
  transitions: { covered: number; total: number; list: TransitionResult[] };
  /** Steps that prove nothing, counted by cause, such as a gateway's 502. */
  inconclusive: Record<string, number>;
  /** Parts of the run that were left out, counted by reason. */
  omitted: Record<string, number>;
  leftovers: Leftover[];
  /** What the run's requests left on the target besides, and no operation removes, counted by kind. */
  sideEffects?: Record<string, number>;
  interference?: Interference[];
  /** What was not checked although it should have been. With any, the run does not pass. */
  gaps?: Gap[];
  /** Set when there are gaps: their causes and remedies as one text. */
  incomplete?: string;
}

/** Why a deployment seems to be of another version than the built-in contract. */
export interface OtherVersion {
  api: string;
  /** What was seen, each as a sentence. */
  signs: string[];
}

/** What a run was narrowed to on purpose. A list that is absent leaves nothing out. */
export interface Selection<Name extends string = string> {
  apis?: Name[];
  /** Prefixes of rule ids. */
  rules?: string[];
  operations?: string[];
  /** The settings that flags used to leave rules out, as the reasons of skipped rules name them. */
  settings?: string[];
}

/** The result of a run, as written to `report.json`. */
export interface Report<Name extends string = string> {
  formatVersion: 1;
  /** The version of Turnwise that made the report. */
  toolVersion?: string;
  /** Exit codes 0, 1 and 2. */
  verdict: 'passed' | 'failed' | 'incomplete';
  /** Set when the failures look like those of another version of an API. Every format tells this first. */
  otherVersions?: OtherVersion[];
  seed: number;
  startedAt: string;
  durationMs: number;
  requests: number;
  apis: string extends Name ? Record<string, ApiReport> : Partial<Record<Name, ApiReport>>;
  /** The gravest first. */
  findings: Finding<Name>[];
  selection?: Selection<Name>;
  /** True if warnings fail the run too. */
  strict?: boolean;
  /** Gaps that belong to no entry of `apis`, such as the reason why the run could not start. */
  gaps?: Gap[];
  /** Ids in the baseline whose rule ran and no longer shows them. They fail the run. */
  fixed?: string[];
  /** Ids in the baseline that did not show, but may not be fixed, each with the reason. They change no verdict. */
  unseen?: { id: string; reason: string }[];
  /** True if the target was the reference server that `check` starts by itself. */
  embedded?: boolean;
  /** True if it judges recorded traffic, and nothing was sent. */
  recorded?: boolean;
}
