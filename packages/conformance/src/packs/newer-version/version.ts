import type { Api } from '../../engine/api.ts';
import { Halt } from '../../engine/halt.ts';
import { wire } from '../../engine/shared-rules.ts';
import type { Trial } from '../../engine/trial.ts';
import type { Version } from '../../engine/version.ts';
import { listSome } from '../../report/wording.ts';
import { type AnswerChanges, nameOf } from './answers.ts';
import { locationOf } from './field-changes.ts';
import type { Pair } from './pair.ts';
import type { RequestChanges } from './requests.ts';

/** An operation that the pack can still use. */
export interface Kept extends Pair {
  requests: RequestChanges;
  answers: AnswerChanges;
}

/** These follow from the new document alone. */
const byTheDocument = [wire.answers, wire.noServerError, wire.status, wire.mediaType, wire.schema];

/** `lost` has the reason for each operation that the pack knows and can no longer use. */
export function versionOf(api: Api, kept: Map<string, Kept>, lost: Map<string, string>, unknown: Set<string>): Version {
  const written = new Set(['preflight', ...api.scenarios.map(({ id }) => id)]);
  const isDerived = ({ scenario }: Trial): boolean => kept.has(scenario.replace(/^contract\//, ''));
  // The inferred laws, and a user's rules, are made for the new document.
  const changesFor = (t: Trial, operation: string): Kept | undefined =>
    written.has(t.scenario) || isDerived(t) ? kept.get(operation) : undefined;

  return {
    changes: [
      ...[...kept.values()].flatMap(describe),
      ...lost.values(),
      ...(unknown.size > 0 ? [`Only what can be inferred is checked of ${listSome([...unknown], 10)}.`] : []),
    ],
    unknown,
    lost: (operation) => lost.get(operation),

    async request(t, operation, call) {
      const reason = lost.get(operation);
      if (reason) t.skip(reason);
      return changesFor(t, operation)?.requests.adapt(t, call, isDerived(t)) ?? call;
    },

    answer: (t, exchange) => changesFor(t, exchange.operation.id)?.answers.guarded(exchange) ?? exchange,

    excuse(t, violation) {
      const { rule, answer, exchanges, operation } = violation;
      if (byTheDocument.includes(rule) || !(written.has(t.scenario) || isDerived(t))) return undefined;
      const isOwn = rule.id.startsWith(`${api.name}/`);
      // The scenario has missed the end of a step, so what it expects may no longer be right.
      const missed = t.halts.find(({ halt }) => halt.details.midway)?.halt;
      if (missed && !isDerived(t)) return missed;

      const named = violation.path?.at(-1) ?? (rule === wire.fieldsPresent ? violation.cause : undefined);
      const skip = (reason: string): Halt => new Halt('skipped', `In this version, ${reason}.`, { midway: true });
      for (const exchange of exchanges) {
        const { id } = exchange.operation;
        const { requests, answers } = kept.get(id) ?? {};
        const unanswered = answers?.lostIn(exchange).find((path) => path.at(-1) === named);
        // A comparison can be left out, but a field that the scenario cannot go on without ends it.
        if (unanswered) return answers?.halt(unanswered, violation.path === undefined);
        const unsent = requests?.lost.find((path) => path.at(-1) === named);
        if (unsent) return skip(`${id} no longer takes ${locationOf(unsent)}`);
      }
      const aboutStatus = violation.harm === 'status' || (isOwn && violation.received === answer?.status);
      if (answer && aboutStatus && kept.get(answer.operation.id)?.answers.isNew(answer))
        return skip(`${answer.operation.id} may answer ${answer.status}, which the pack does not know`);
      return isOwn && kept.get(operation)?.callsBackOtherwise
        ? skip(`${operation} calls back in another form`)
        : undefined;
    },
  };
}

function describe({ before, after, requests, answers }: Kept): string[] {
  const route = ({ method, path }: Kept['before']): string => `${method} ${path}`;
  const some = (names: string[]): string => listSome([...new Set(names)], 10);
  return [
    route(before) !== route(after) && `${before.id} is now ${route(after)}.`,
    requests.lost.length > 0 && `${before.id} no longer takes ${some(requests.lost.map(locationOf))}.`,
    answers.lost.length > 0 && `${before.id} no longer answers with ${some(answers.lost.map(nameOf))} as before.`,
  ].filter((line) => typeof line === 'string');
}
