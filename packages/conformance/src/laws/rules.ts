import { type Rule, rule } from '../engine/rule.ts';
import { requests } from '../engine/shared-rules.ts';
import { oneOf } from '../resources/names.ts';
import type { Resource } from '../resources/resource.ts';

type Law = Pick<Rule, 'id' | 'harm' | 'mustRepeat' | 'perOperation' | 'promise' | 'whyIdle'>;

/** The promises that hold for any resource. `%` stands for its name. */
const laws = {
  readsBack: {
    id: 'reads-back',
    whyIdle: 'No field that a write accepted was shown by a read or a list.',
    harm: 'data',
    promise: 'What is written to a % reads back, everywhere that shows it.',
    perOperation: true,
  },
  onlyNamed: {
    id: 'changes-only-named',
    whyIdle: 'No field that a write accepted was shown again after another write.',
    harm: 'data',
    promise: 'A write changes only the % and the fields that it names.',
    perOperation: true,
  },
  gone: {
    id: 'removed-is-gone',
    whyIdle: 'No removal succeeded for a thing that a read or a list shows.',
    harm: 'data',
    promise: 'A % that is removed is gone, and so is one whose parent is.',
  },
  listed: {
    id: 'listed-once',
    whyIdle: 'No list showed a new thing in rows that can be told apart.',
    promise: 'A list holds each % once.',
    mustRepeat: true,
  },
  pages: {
    id: 'pages-agree',
    whyIdle: 'No list could be asked for a page of two rows.',
    promise: "A list's pages hold each % once, in order, and no more than the limit.",
    mustRepeat: true,
    perOperation: true,
  },
  totals: {
    id: 'total-agrees',
    whyIdle: 'No page stated a total.',
    promise: "A list's total counts each % that it has, on every page.",
    mustRepeat: true,
    perOperation: true,
  },
  filters: {
    id: 'filters-agree',
    whyIdle: 'No new thing had a value to filter by.',
    promise: 'A filtered list holds each % that matches, and no other.',
    mustRepeat: true,
    perOperation: true,
  },
  numbered: {
    id: 'numbered-once',
    whyIdle: 'The server did not number new things by itself.',
    harm: 'data',
    promise: 'The number that the server gives a new % is one that no sibling has.',
  },
  ownParent: {
    id: 'own-parent-only',
    whyIdle: 'No request got a clear answer under another parent.',
    harm: 'access',
    promise: 'A % cannot be reached through another parent.',
    perOperation: true,
  },
  isolated: {
    id: 'isolated',
    harm: 'leak',
    promise: "One tenant can neither see nor change another's %.",
    perOperation: true,
  },
  concurrent: {
    id: 'concurrent-writes',
    whyIdle: 'No list showed a new thing, and no update had two fields that read back.',
    harm: 'data',
    promise: 'Writes to a % that are sent at once take effect as if in some order.',
    perOperation: true,
  },
  states: {
    id: 'states',
    whyIdle: 'No thing got as far as a transition.',
    promise: 'Each state of a % allows and refuses what is declared.',
    perOperation: true,
  },
} satisfies Record<string, Law>;

export const listedOnce = laws.listed.id;

/** A part of `pages-agree`, unless a pack gives it a rule of its own. */
export const defaultSizeLaw = 'default-size';

export const lawIds = [...Object.values(laws).map(({ id }) => id), defaultSizeLaw];

export type Laws = Record<keyof typeof laws, Rule>;

const known = new WeakMap<Resource, Laws>();

/** A resource's own copy of the laws. They are errors where a pack vouches for it, and warnings where it is inferred. */
export function lawsOf(resource: Resource): Laws {
  const { name, declared, creates, read } = resource;
  const { pointer } = creates[0] ?? read ?? {};
  const copy = (law: Law): Rule =>
    rule({
      ...law,
      id: `${name}/${law.id}`,
      promise: law.promise.replace(/\b([Aa]) %|%/, (_, article?: string) =>
        article ? article + oneOf(name).slice(1) : name,
      ),
      severity: declared ? 'error' : 'warning',
      pointer,
    });
  const own =
    known.get(resource) ??
    (Object.fromEntries(Object.entries(laws).map(([key, law]) => [key, resource.laws?.[law.id] ?? copy(law)])) as Laws);
  known.set(resource, own);
  return own;
}

const expected = (law: Law): Rule => rule({ pointer: '#/paths', severity: 'warning', ...law });

/** What is expected of any API, although its document does not say so. Each shows in many operations at once. */
export const expectations = {
  textKept: expected({
    id: 'values/text-unaltered',
    whyIdle: 'No text was written and read back.',
    harm: 'data',
    promise: 'Text and keys read back as they were written, in any script and at any length.',
  }),
  updateTime: expected({
    id: 'responses/update-time',
    whyIdle: 'No update answered with a time of update.',
    promise: 'A change moves the time of update to the present.',
    perOperation: true,
  }),
  credentials: expected({
    id: 'auth/expected',
    harm: 'access',
    promise: 'An operation asks for credentials where the others do, even if the document is silent.',
    perOperation: true,
  }),
  unknownId: expected({
    id: 'ids/unknown-not-found',
    whyIdle: 'No operation that takes an id succeeded with a real one.',
    promise: 'Nothing is shown or made under an id that names nothing.',
    perOperation: true,
  }),
  bounds: expected({
    id: 'requests/bound-accepted',
    whyIdle: 'No request had a text or a list with a longest length to try.',
    promise: 'A text or a list that is exactly as long as the document allows is accepted.',
    perOperation: true,
  }),
  unchanged: expected({
    id: 'requests/refusal-has-no-effect',
    whyIdle: 'No write was refused for a thing that can be read.',
    harm: 'data',
    promise: 'A refused request changes nothing.',
    perOperation: true,
    mustRepeat: true,
  }),
};

/** The rule that a refused request breaks if it changes one of a resource's things. */
export const unchangedRule = ({ declared }: Resource): Rule =>
  declared ? requests.refusalChangesNothing : expectations.unchanged;
