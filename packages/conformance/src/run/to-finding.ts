import { isJsonType } from '@turnwise/openapi';
import { toPointer, valueAt } from '../contract/json.ts';
import type { Api } from '../engine/api.ts';
import type { Exchange } from '../engine/exchange.ts';
import { ruleId } from '../engine/rule.ts';
import type { Secrets } from '../engine/secrets.ts';
import type { Violation } from '../engine/violation.ts';
import { abridge } from '../report/abridge.ts';
import { citeFinding } from '../report/citation.ts';
import { excerptOf } from '../report/excerpt.ts';
import type { Finding, Occurrence, Step } from '../report/report.ts';
import { groupBy } from '../report/wording.ts';
import { asReceived, rawBody } from './as-received.ts';
import { describeRule } from './catalogue.ts';
import { type Cause, gravity, isError } from './causes.ts';
import { locateFault, pathOfId } from './locate-fault.ts';

/** Other headers may hold cookies, and say nothing about a finding. */
const shownHeaders = /^(content-type|retry-after|x-ratelimit-.*|x-request-id|allow)$/;
/** They say how the suite talks, and would only get in the way of someone who repeats a step. */
const transportHeaders = ['user-agent', 'accept-encoding'];
const bodyLimits = { text: 2000, items: 30 };
const comparedLimits = { text: 240, items: 30 };
const maxOccurrences = 40;

/** Where a cause was found: in a session, or in a recording. */
interface Source {
  api: Api;
  secrets: Pick<Secrets, 'hide' | 'hideText' | 'hideHeader'>;
  target: { url: string };
}

export interface Ranked {
  finding: Finding;
  /** Lower is graver. */
  rank: number;
}

/** A cause as a finding, with its citation and its place among the others. */
export function rankedFinding(session: Source, cause: Cause): Ranked {
  const finding: Finding = { ...toFinding(session, cause), severity: isError(cause) ? 'error' : 'warning' };
  return {
    finding,
    rank: gravity(cause.violations[0] as Violation) + (cause.doubt ? 100 : 0),
  };
}

/** A cause as the report has it: plain JSON, with no secret. */
export function toFinding(session: Source, cause: Cause): Finding {
  const { key, violations, repeats, harm, blocks = [], aliases = [] } = cause;
  const { api } = session;
  const [first, ...others] = representatives(violations) as [Violation, ...Violation[]];
  const { id: rule, promise, pointer, severity } = describeRule(api, first.rule, first.operation || undefined);
  const idOf = (name: string): string => ruleId(api.name, { ...first.rule, id: name });
  const rules = distinct(violations.map((violation) => ruleId(api.name, violation.rule)));
  const finding: Finding = {
    id: idOf(key),
    api: api.name,
    promise,
    pointer,
    severity,
    harm,
    repeats: repeats ?? 'unconfirmed',
    ...toOccurrence(session, first),
    rule,
    also: others.map((other) => ({ ...toOccurrence(session, other), severity: other.rule.severity })),
    operations: distinct(violations.map(({ operation }) => operation)).filter(Boolean),
    rules,
    blocks: distinct(blocks.map((blocked) => ruleId(api.name, blocked))),
    aliases: distinct(aliases.map(idOf)).filter((alias) => alias !== idOf(key)),
  };
  return { ...finding, citation: citeFinding(api, finding) };
}

const distinct = (names: string[]): string[] => [...new Set(names)];

/** The violations worth showing. If there are too many, each rule and operation keeps one before any keeps two. */
function representatives(violations: Violation[]): Violation[] {
  const firstOfEach = (keyOf: (violation: Violation) => string): Violation[] =>
    groupBy(violations, keyOf).map(([, group]) => group[0] as Violation);
  const places = firstOfEach(({ rule, operation }) => `${rule.id} ${operation}`);
  const cases = firstOfEach(({ rule, operation, message }) => `${rule.id} ${operation} ${message}`);
  return [...new Set([...places, ...cases])].slice(0, maxOccurrences + 1);
}

function toOccurrence(session: Source, violation: Violation): Occurrence {
  const { operation, field, exchanges, recipe } = violation;
  const { api, secrets } = session;
  const answers = exchanges.map((exchange) => secrets.hide(rawBody(exchange)));
  const compared = asReceived(violation);
  const [expected, received] = [secrets.hide(compared.expected), secrets.hide(compared.received)];
  const shown = locateFault(violation);
  const path = shown?.path?.map((key) => secrets.hideText(key));
  return {
    operation,
    rule: ruleId(api.name, violation.rule),
    message: secrets.hideText(withRefusalCode(violation)),
    expected: abridge(expected, comparedLimits, { other: received }),
    received: abridge(received, comparedLimits, { other: expected }),
    field: field && secrets.hideText(field),
    excerpt: shown && excerptOf(answers[shown.step], { step: shown.step, path, ok: exchanges[shown.step]?.ok }),
    steps: exchanges.map((exchange, index) =>
      toStep(session, exchange, abridge(answers[index], bodyLimits, index === shown?.step ? shown : {})),
    ),
    recipe,
    random: api.scenarios.some(({ id, inputs }) => id === recipe.scenario && inputs) || undefined,
  };
}

function toStep({ api, secrets, target }: Source, exchange: Exchange, body: unknown): Step {
  const { request, call, status, failure, burst } = exchange;
  const headers = (all: Record<string, string>, shown: (name: string) => boolean): Record<string, string> =>
    Object.fromEntries(
      Object.entries(all).flatMap(([name, value]) => (shown(name) ? [[name, secrets.hideHeader(value)]] : [])),
    );
  // A form or a text is shown as it was sent, since only that can be sent again.
  const isJson = isJsonType(exchange.operation.bodyType ?? 'application/json');
  const raw = call.rawBody ?? (!isJson && request.credential !== undefined ? request.body : undefined);
  const made = exchange.made.flatMap(({ id }) => {
    const path = pathOfId(rawBody(exchange), id);
    return path ? [{ id, pointer: toPointer(path) }] : [];
  });
  return {
    operation: exchange.operation.id,
    caller: api.generic ? { tenant: call.tenant ?? 0, credentials: call.credentials } : undefined,
    request: {
      method: request.method,
      path: secrets.hideText(request.url.slice(target.url.length)),
      headers: headers(request.headers, (name) => !transportHeaders.includes(name)),
      body: secrets.hide(raw ?? call.body),
      raw: raw === undefined ? undefined : true,
    },
    response: {
      status,
      headers: headers(exchange.headers, (name) => shownHeaders.test(name)),
      body,
      code: secrets.hide(refusalCode(exchange)) as Step['response']['code'],
      error: failure && secrets.hideText(failure.message),
    },
    made: made.length > 0 ? made : undefined,
    burst,
  };
}

/** A refusal that comes with the status of a success is told by its code alone. */
function refusalCode(exchange: Exchange): Step['response']['code'] {
  const code = !exchange.ok && exchange.status < 300 ? valueAt(rawBody(exchange), ['code']) : undefined;
  return typeof code === 'number' || typeof code === 'string' ? code : undefined;
}

/** Rules that all APIs share word a refusal by its status, which for such a refusal would read as a success. */
function withRefusalCode({ message, operation, exchanges }: Violation): string {
  const own = exchanges.filter((exchange) => exchange.operation.id === operation);
  const burst = own.at(-1)?.burst;
  const judged = burst === undefined ? own.slice(-1) : own.filter((exchange) => exchange.burst === burst);
  const refusal = judged.find((exchange) => refusalCode(exchange) !== undefined);
  if (!refusal) return message;
  const byStatus = new RegExp(`answered ${refusal.status}\\b(?! with code)`);
  return message.replace(byStatus, () => `answered code ${refusalCode(refusal)}`);
}
