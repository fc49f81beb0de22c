/** A request that the API turns down, with the status to answer. */
export class Refusal extends Error {
  constructor(status, detail) {
    super(detail);
    this.status = status;
  }
}

const between = (min, max) => (value) => Number.isInteger(value) && value >= min && value <= max;
const text = (min, max) => (value) => typeof value === 'string' && between(min, max)([...value].length);
const matching = (pattern) => (value) => typeof value === 'string' && pattern.test(value);
const oneOf = (choices) => (value) => choices.includes(value);
const digits = (min, max) => (value) => /^\d+$/.test(value) && between(min, max)(Number(value));

const atom = "[\\w!#$%&'*+/=?^`{|}~-]+";
const label = '[a-z0-9](?:[a-z0-9-]*[a-z0-9])?';
const mailbox = new RegExp(`^${atom}(?:\\.${atom})*@${label}(?:\\.${label})+$`, 'i');
const isEmail = (value) => text(1, 254)(value) && mailbox.test(value);
// `Date` turns 30 February into a day in March, so the date must come back as it went in.
const isDate = (value) => matching(/^\d{4}-\d\d-\d\d$/)(value) && new Date(value).toJSON()?.startsWith(value);

const kind = oneOf(['team', 'personal']);
const priority = oneOf(['low', 'normal', 'high']);

export const boardFields = {
  name: text(1, 80),
  kind,
  color: matching(/^#[0-9a-f]{6}$/),
  contact: (value) => value === null || isEmail(value),
};
export const cardFields = {
  title: text(1, 200),
  notes: text(0, 2000),
  priority,
  points: between(0, 100),
  dueOn: (value) => value === null || isDate(value),
  labels: (value) => Array.isArray(value) && value.length <= 5 && value.every(text(1, 30)),
};
export const paging = { offset: digits(0, 1_000_000), limit: digits(1, 100) };
export const boardFilters = { kind };
export const cardFilters = { status: oneOf(['todo', 'doing', 'done']), priority };

/** The fields of a body or a query that `checks` knows. Others are ignored, and a bad one refuses the request. */
export function accept(input, checks, required = []) {
  if (typeof input !== 'object' || input === null || Array.isArray(input))
    throw new Refusal(400, 'The body must be a JSON object.');
  const names = Object.keys(checks).filter((name) => name in input || required.includes(name));
  const bad = names.find((name) => !checks[name](input[name]));
  if (bad) throw new Refusal(400, `"${bad}" is missing or not valid. See its schema in openapi.yaml.`);
  return Object.fromEntries(names.map((name) => [name, input[name]]));
}
