/** What servers get wrong most comes first, since a large API has room for only a few. */
const order = [
  'missing',
  'huge',
  'number',
  'enum',
  'maxLength',
  'minimum',
  'maximum',
  'pattern',
  'type',
  'minLength',
  'minItems',
  'maxItems',
  'null',
];

interface Candidate {
  kind: string;
  location: string;
  doubtful?: boolean;
}

/** Some of the cases: first one of each kind, and as many different fields as there is room for. */
export function spread<Case extends Candidate>(cases: Case[], room: number, salt: number): Case[] {
  const seen = new Map<string, number>();
  const timesSeen = (key: string): number => {
    const before = seen.get(key) ?? 0;
    seen.set(key, before + 1);
    return before;
  };
  const costOf = ({ kind, location, doubtful }: Candidate): number => {
    const rank = order.includes(kind) ? order.indexOf(kind) : order.length;
    const nesting = Math.max(0, location.split('.').length - 2);
    // Each required field has a check of its own, so leaving out another is no repeat.
    const repeats = kind === 'missing' && location.split('.').length === 2 ? 0 : timesSeen(kind);
    const doubt = doubtful && !/huge|number/.test(kind) ? 4 : 0;
    return 10 * repeats + 4 * timesSeen(location) + 6 * nesting + rank / 2 + doubt;
  };
  const start = Math.abs(salt) % Math.max(1, cases.length);
  return [...cases.slice(start), ...cases.slice(0, start)]
    .map((one) => ({ one, cost: costOf(one) }))
    .sort((a, b) => a.cost - b.cost)
    .slice(0, room)
    .map(({ one }) => one);
}
