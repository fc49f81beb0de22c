/** One way in which a request breaks the spec. */
export interface Issue {
  in: 'path' | 'query' | 'header' | 'body';
  /** The way to the field, such as `['messages', '0', 'role']`. Empty for the body as a whole. */
  field: string[];
  /** What follows the field's name in a sentence, such as `is required`. */
  problem: string;
}

export interface RefusalOptions {
  issues?: Issue[];
  headers?: Record<string, string>;
  /** Further fields for the API's error body. */
  details?: Record<string, unknown>;
}

/** Throw it to answer with an error. The API's dialect gives it its shape. */
export class Refusal extends Error {
  override readonly name = 'Refusal';
  readonly status: number;
  readonly issues: Issue[];
  readonly headers: Record<string, string>;
  readonly details: Record<string, unknown>;

  constructor(status: number, message: string, { issues = [], headers = {}, details = {} }: RefusalOptions = {}) {
    super(message);
    this.status = status;
    this.issues = issues;
    this.headers = headers;
    this.details = details;
  }
}

const MAX_ISSUES = 20;
const MAX_NAME_LENGTH = 100;
const NOUNS = { path: 'path parameter', query: 'query parameter', header: 'header', body: 'field' };

/** An issue as a sentence. */
export function describeIssue(issue: Issue): string {
  const name = issue.field.join('.').slice(0, MAX_NAME_LENGTH);
  return `The ${issue.field.length === 0 ? 'request body' : `${NOUNS[issue.in]} "${name}"`} ${issue.problem}.`;
}

/** The 400 for an invalid request, whether the schema or a handler found it so. */
export function invalid(...issues: Issue[]): Refusal {
  return invalidAll(issues);
}

/** Like `invalid`, for a list of any length. Only its start is reported. */
export function invalidAll(all: Issue[]): Refusal {
  const issues = all.slice(0, MAX_ISSUES);
  return new Refusal(400, issues.map(describeIssue).join(' '), { issues });
}
