import { overlap } from './blame.ts';
import { fingerprintOf } from './fingerprint.ts';
import { asObject } from './json.ts';
import { type Pairing, pairBest } from './pair-best.ts';
import { type Shape, shapeOf } from './shape.ts';

/** Alternatives have no order, so each is paired with the one that is most like it. */
export function pairAlternatives(ours: Shape[], theirs: Shape[]): Pairing<Shape> {
  const features = new Map([...ours, ...theirs].map((shape) => [shape, featuresOf(shape)]));
  const prints = new Set(theirs.map((shape) => fingerprintOf(shape)));
  return pairBest(ours, theirs, (a, b) => {
    const [was, is] = [nameOf(a), nameOf(b)];
    const isNamesake = was !== '' && was === is;
    if (fingerprintOf(a) === fingerprintOf(b)) return isNamesake ? -4 : -3;
    // Most alternatives have not changed, and are not worth weighing against all the others.
    if (prints.has(fingerprintOf(a))) return isNamesake ? -1 : 1;
    if (was && is && !isNamesake && areDisjoint(a, b)) return undefined;
    return -overlap(features.get(a) ?? [], features.get(b) ?? []) - Number(isNamesake);
  });
}

/** Whether no value can fit both, as far as their types, their values and a field that tags them can show. */
export function areDisjoint(a: Shape, b: Shape): boolean {
  const clash = (x: Shape, y: Shape): boolean =>
    !x.types.some((type) => y.types.includes(type)) ||
    (!!y.values && x.values?.every((v) => !y.values?.includes(v)) === true);
  if (clash(a, b)) return true;
  return [...a.fields].some(([name, sources]) => {
    const others = b.fields.get(name);
    if (!others || !(a.required.has(name) || b.required.has(name))) return false;
    return clash(shapeOf(a.document, sources), shapeOf(b.document, others));
  });
}

function nameOf({ picks, sources }: Shape): string {
  const members = picks.size > 0 ? [...picks.values()] : sources;
  return members.map(({ schema }) => asObject(schema).$ref ?? '').join('');
}

function featuresOf(shape: Shape): string[] {
  const below = [...shape.fields, ...shape.children].flatMap(([step, sources]) => {
    const child = shapeOf(shape.document, sources);
    return [`has ${step}`, `near ${step} ${fingerprintOf(child, 0)}`, `whole ${step} ${fingerprintOf(child)}`];
  });
  return [
    `type ${shape.type}`,
    ...shape.types.map((type) => `may be ${type}`),
    ...(shape.values ?? []),
    ...[...shape.constraints].map((entry) => entry.join(' ')),
    ...[...shape.required].map((name) => `needs ${name}`),
    ...below,
  ];
}
