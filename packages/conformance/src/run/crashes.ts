import { type Call, type Exchange, wrongId } from '../engine/exchange.ts';
import { hazardsIn } from '../engine/hazards.ts';
import { wire } from '../engine/shared-rules.ts';
import type { Violation } from '../engine/violation.ts';
import { groupBy } from '../report/wording.ts';
import { linked } from './linked.ts';
import type { Evidence, Symptom } from './symptom.ts';

/** A server error, with what may have set it off. */
interface Crash {
  violation: Violation;
  /** What the request had that may be to blame, the likeliest first. */
  suspects: string[];
  /** Its hazards that other requests had too, and got away with. */
  cleared: string[];
  /** The field that was invalid on purpose. */
  field?: string;
  /** What the server said, without what differs from one request to the next. */
  signature: string;
}

/** The crashes of one operation that one kind of input explains. */
interface Kind {
  name: string | undefined;
  crashes: Crash[];
}

/**
 * Tells server errors apart by what set them off, and by what the server said. The same kind of input with the same
 * answer is one cause, on however many operations.
 */
export function crashSymptoms(violations: Violation[], { succeeded }: Evidence): Symptom[] {
  const kinds = groupBy(violations, ({ operation }) => operation).flatMap(([operation, group]) => {
    const survivors = succeeded.get(operation);
    const crashes = group.map((violation) => describe(violation, survivors ?? []));
    // An operation that fails on its ordinary request fails on every odd one, and not because of what is odd about it.
    const alwaysFails = !survivors && crashes.some(({ violation }) => !violation.answer?.call.about);
    return (alwaysFails ? [{ name: undefined, crashes }] : byField(kindsOf(crashes))).map((kind) => ({
      ...kind,
      operation,
    }));
  });
  const alike = groupBy(kinds, ({ name, crashes }) => `${name} ${crashes[0]?.signature}`).map(([, group]) => group);
  const symptoms = alike.flatMap((group) => {
    const { name } = group[0] as Kind;
    // That two operations fail with nothing odd in their requests says little about why.
    const shared = group.length >= (name === undefined || name === unexplained ? Math.max(3, succeeded.size / 8) : 2);
    return (shared ? [group] : group.map((kind) => [kind])).map((parts) => ({
      key: keyOf(shared ? '*' : (parts[0]?.operation as string), name),
      violations: parts.flatMap(({ crashes }) => crashes.map(({ violation }) => violation)),
      names: parts.flatMap(({ operation, crashes }) =>
        [
          name,
          ...crashes.flatMap(({ suspects }) => suspects),
          ...(crashes.some(awaitedRefusal) ? ['unknown-id'] : []),
        ].map((one) => keyOf(operation, one)),
      ),
    }));
  });
  return groupBy(symptoms, ({ key }) => key).map(([key, same]) => ({
    key,
    violations: same.flatMap((one) => one.violations),
    names: same.flatMap((one) => one.names),
  }));
}

const unexplained = 'sequence';

const keyOf = (operation: string, name: string | undefined): string =>
  [wire.noServerError.id, operation, name].filter(Boolean).join(':');

function describe(violation: Violation, survivors: Call[]): Crash {
  const { call, status, text } = violation.answer as Exchange;
  const survived = new Set(survivors.flatMap(hazardsIn).map(({ kind, field }) => `${kind} ${field}`));
  const hazards = hazardsIn(call);
  const fresh = hazards.filter(({ kind, field }) => !survived.has(`${kind} ${field}`)).map(({ kind }) => kind);
  const about = call.about?.replace(wrongId, 'unknown-id');
  const onPurpose = call.invalid || ['unknown-id', 'credentials', 'concurrent'].includes(about ?? '');
  const name = call.location?.split(/\W+/).findLast(Boolean);
  const words = text
    .slice(0, 300)
    .replace(/\\".*?\\"|'.*?'/g, '')
    .split(/\W+/);
  return {
    violation,
    suspects: [
      ...new Set(
        onPurpose ? [about ?? 'invalid', ...(call.invalid ? fresh : [])] : [...fresh, ...(about ? [about] : [])],
      ),
    ],
    cleared: hazards.map(({ kind }) => kind),
    field: call.invalid ? call.location : undefined,
    signature: [status, ...words.filter((word) => word !== name && /^[a-z_]{2,}$/i.test(word))].join(' '),
  };
}

/** Nothing in the request itself is odd, so it may be another kind's, met in the course of a scenario. */
const isVague = ({ suspects }: Crash): boolean => suspects.every((suspect) => suspect === 'concurrent');

/** A scenario that expected a refusal of a plain request has mostly named a thing that is not there. */
const awaitedRefusal = (crash: Crash): boolean =>
  isVague(crash) && !crash.violation.expectedSuccess && !crash.violation.answer?.own;

function kindsOf(crashes: Crash[]): Kind[] {
  const valid = crashes.filter((crash) => crash.field === undefined && !isVague(crash));
  const kinds: Kind[] = [];
  const named = (names: string[]): Kind | undefined => kinds.find(({ name = '' }) => names.includes(name));
  // A request with one suspect settles it for those that have several.
  for (const crash of valid.toSorted(
    (a, b) => a.suspects.length - b.suspects.length || (`${a.suspects}` < `${b.suspects}` ? -1 : 1),
  )) {
    const kind = named(crash.suspects);
    if (kind) kind.crashes.push(crash);
    else kinds.push({ name: crash.suspects[0], crashes: [crash] });
  }

  const invalid = crashes.filter((crash) => {
    const kind = crash.field === undefined ? undefined : named(crash.suspects.slice(1));
    kind?.crashes.push(crash);
    return crash.field !== undefined && !kind;
  });
  kinds.push(...kindsOfInvalid(invalid));

  for (const crash of crashes.filter((one) => one.field === undefined && isVague(one))) {
    const [name = unexplained] = crash.suspects;
    const alike = kinds.filter((kind) => kind.crashes.some(({ signature }) => signature === crash.signature));
    const isRefusal = (kind: Kind): boolean => kind.name === 'unknown-id' || kind.crashes[0]?.field !== undefined;
    const kind =
      alike.find((other) => crash.cleared.includes(other.name ?? '')) ??
      (crash.violation.expectedSuccess ? undefined : alike.find(isRefusal)) ??
      named([name]);
    if (kind) kind.crashes.push(crash);
    else kinds.push({ name, crashes: [crash] });
  }
  return kinds;
}

/** A field that reaches the database unchecked fails alike for a huge, a negative and a plain value. */
function byField(kinds: Kind[]): Kind[] {
  const blameOf = ({ crashes }: Kind): string | undefined => {
    const blames = crashes.map(({ violation: { answer }, signature }) => {
      const { location, about } = answer?.call ?? {};
      const field = location?.replace(/^\w+\./, '').replace(/\W+/g, '-') ?? /^in-(.+)/.exec(about ?? '')?.[1];
      return answer?.own && field ? `${field} ${signature}` : undefined;
    });
    return new Set(blames).size === 1 ? blames[0] : undefined;
  };
  return linked(kinds, (a, b) => blameOf(a) !== undefined && blameOf(a) === blameOf(b)).map((group) => ({
    name: group[0]?.name,
    crashes: group.flatMap(({ crashes }) => crashes),
  }));
}

/** One missing check lets through the same flaw in any field, or any flaw in the same field. */
function kindsOfInvalid(crashes: Crash[]): Kind[] {
  const place = ({ suspects, field }: Crash): string =>
    `${suspects[0]}-in-${field
      ?.replace(/^body\./, '')
      .replace(/\W+/g, '-')
      .replace(/-$/, '')}`;
  const sorted = crashes.toSorted((a, b) => (place(a) < place(b) ? -1 : 1));
  const groups = linked(
    sorted,
    (a, b) => a.signature === b.signature && (a.suspects[0] === b.suspects[0] || a.field === b.field),
  );
  const flawOf = (group: Crash[]): string | undefined =>
    new Set(group.map(({ suspects }) => suspects[0])).size > 1 ? 'invalid' : group[0]?.suspects[0];
  return groups.map((group) => {
    const isOnly = groups.filter((other) => flawOf(other) === flawOf(group)).length === 1;
    return { name: isOnly ? flawOf(group) : place(group[0] as Crash), crashes: group };
  });
}
