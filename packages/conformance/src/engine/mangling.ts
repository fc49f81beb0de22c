import { isDeepStrictEqual } from 'node:util';
import { distance } from 'fastest-levenshtein';
import { isObject } from '../contract/json.ts';

export type Mangling = 'keys' | 'text' | 'whitespace';

/**
 * Tells a value that was stored but altered on the way from one that is simply wrong. A middleware that rewrites keys
 * or a column that cuts text shows in many operations, and is one cause.
 */
export function mangling(written: unknown, received: unknown): Mangling | undefined {
  const kinds = new Set<Mangling>();
  if (!recognisable(written, received, kinds)) return undefined;
  return (['keys', 'text', 'whitespace'] as const).find((kind) => kinds.has(kind));
}

function recognisable(written: unknown, received: unknown, kinds: Set<Mangling>): boolean {
  if (isDeepStrictEqual(written, received)) return true;
  if (typeof written === 'string' && typeof received === 'string') {
    const kind = textMangling(written, received);
    if (kind) kinds.add(kind);
    return kind !== undefined;
  }
  if (Array.isArray(written) && Array.isArray(received)) {
    return written.length === received.length && written.every((item, at) => recognisable(item, received[at], kinds));
  }
  if (!isObject(written) || !isObject(received)) return false;
  const keys = Object.keys(written);
  const accounted = Object.keys(received).every((key) => keys.some((other) => bare(other) === bare(key)));
  return (
    accounted &&
    keys.every((key) => {
      if (Object.hasOwn(received, key) && recognisable(written[key], received[key], kinds)) return true;
      kinds.add('keys');
      const twins = (of: object): string[] => Object.keys(of).filter((other) => bare(other) === bare(key));
      const collided = twins(written).length > twins(received).length && twins(received).length > 0;
      const renamed = twins(received).some(
        (other) => other !== key && recognisable(written[key], received[other], kinds),
      );
      // Dropping an odd key is mangling. Dropping an ordinary one, or all of them, is a lost write.
      const dropped = isOdd(key) && twins(received).length === 0 && Object.keys(received).length > 0;
      return collided || renamed || dropped;
    })
  );
}

const bare = (key: string): string => key.toLowerCase().replace(/[^a-z0-9]/g, '');
const isOdd = (key: string): boolean => key === '' || key in Object.prototype;

/** The letters and digits that survive any change of encoding, escaping or case. */
const skeleton = (text: string): string => bare(text.replace(/&#?\w+;|\\u[0-9a-f]{4}|\\[nrt0]|<[^>]*>/gi, ''));

function textMangling(written: string, received: string): Mangling | undefined {
  if (written.trim() === received.trim()) return 'whitespace';
  const cut = received.length >= 16 && written.startsWith(received.slice(0, -3));
  // A sanitiser may escape one half of a tag and not the other.
  const readings = [received, received.replaceAll('&lt;', '<').replaceAll('&gt;', '>')];
  const recoded =
    skeleton(written) !== '' && readings.some((text) => skeleton(written.normalize()) === skeleton(text.normalize()));
  const cutAtOddCharacter =
    received !== '' && written.startsWith(received) && /^ ?[^\w .,?!-]/.test(written.slice(received.length));
  return cut || recoded || cutAtOddCharacter || isDamaged(written, received) ? 'text' : undefined;
}

const marks = /turnwise-\w+-\w+/g;
/** Only so much of two texts is compared, since the time grows with the square. */
const compared = 5000;

/** Whether a text with hazards in it is still mostly there. Another text, or this one with more around it, is not. */
function isDamaged(written: string, received: string): boolean {
  const [before = '', after = ''] = [written, received].map((text) => text.replace(marks, '').slice(0, compared));
  const sameMarks = String(written.match(marks)) === String(received.match(marks));
  if (!sameMarks || received === '' || received.includes(written) || !/[^\w .,?!-]| {2}/.test(before)) return false;
  const [was, is] = [bare(before), bare(after)];
  // A parser that gives up at a hazard leaves only the start.
  const length = is.length >= 24 && is.length < was.length ? is.length : was.length;
  if (isLeftOf(before, after)) return true;
  return (
    distance(was, is) <= 0.4 * Math.max(was.length, is.length) || distance(was.slice(0, length), is) <= 0.25 * length
  );
}

/** Whether a text is what is left of another once stretches are taken out, as a sanitiser does from a `<` on. */
function isLeftOf(whole: string, part: string): boolean {
  const words = part.split(' ').filter(Boolean);
  let at = 0;
  const isNext = (character: string): boolean => {
    at = whole.indexOf(character, at) + 1;
    return at > 0;
  };
  return words[0] === whole.split(' ')[0] && words.join('').split('').every(isNext);
}
