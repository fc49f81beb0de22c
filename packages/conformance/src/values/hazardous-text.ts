import { partsOf } from './arbitrary.ts';
import { chance, type Dice, pick, pickSeveral } from './dice.ts';
import { namesNobody } from './harmless.ts';
import { endings, filler, keys, lookalikes, openings, pieces } from './pieces.ts';

/** Just past the sizes of common columns and buffers. */
const lengths = [256, 257, 300, 520, 1025, 2049, 4097];

const words = ['Hello', 'order', 'Thanks', 'note', 'Monday', 'parcel', 'Reply', 'seven'];

export interface Bounds {
  min: number;
  max: number;
}

/** Text with many hazards in it, within the bounds, which count code points. */
export function drawText(dice: Dice, { min, max }: Bounds): string {
  if (chance(dice, 0.14)) {
    const text = pick(dice, pick(dice, lookalikes));
    if (text.length >= min && text.length <= max) return text;
  }
  const families = pickSeveral(dice, Object.values(pieces), chance(dice, 0.15) ? 3 : 14);
  const [opening, ending] = [openings, endings].map((edges) => pick(dice, chance(dice, 0.3) ? edges : words));
  const parts = [opening, ...families.map((family) => pick(dice, family)), ending] as string[];
  const size = (): number => [...parts.join(' ')].length;
  // A text that is not meant to be long fits the commonest column.
  const isLong = chance(dice, 0.12);
  while (parts.length > 1 && size() > Math.min(max, isLong ? max : 200)) parts.splice(max < 24 ? 0 : 1, 1);
  const wanted = Math.max(min, isLong ? Math.min(pick(dice, lengths), max) : 0);
  const more = isLong ? Object.values(pieces).flat() : [];
  for (const piece of pickSeveral(dice, more, more.length)) {
    if (size() + piece.length < wanted) parts.splice(1, 0, piece);
  }
  const missing = wanted - size() - 1;
  if (missing > 0) {
    const padding = chance(dice, 0.3) ? pick(dice, ['é', '語', '🎉']).repeat(missing) : filler(missing);
    parts.splice(1, 0, padding);
  }
  const text = [...parts.join(' ')].slice(0, max).join('');
  return padded(isTame(text) ? text : 'é'.slice(0, max), min);
}

const padded = (text: string, min: number): string => text + 'x'.repeat(Math.max(0, min - [...text].length));

/** Text that a server may fairly refuse or tidy, but must survive. */
export function drawExtremeText(dice: Dice, bounds: Bounds): string {
  const whole = ['', ' ', ' \t\n', '\u200b', '\u0000', '\ud800', filler(Math.min(70_000, bounds.max))];
  const inserted = [
    '\u0000',
    '\u0001\u001b[0m\u007f',
    '\ud83d',
    '\udc00',
    '\uffff\ufffe',
    '\v\f\b',
    '\ufeff',
    ' ',
    '\n',
  ];
  if (chance(dice, 0.4)) return pick(dice, whole);
  const odd = pickSeveral(dice, inserted, 3).join('a');
  const text = drawText(dice, { min: bounds.min, max: Math.max(1, bounds.max - odd.length) });
  return chance(dice, 0.5) ? odd + text : text + odd;
}

/** Whether no server has a reason to refuse or trim it: no control character, no lone surrogate, and visible ends. */
export function isTame(text: string): boolean {
  return text !== '' && !/[^\P{Cc}\t\n\r\u0085]|\p{Cs}|^[\s\p{C}]|[\s\p{C}]$/u.test(text) && namesNobody(text);
}

/** Simpler texts: a plain one, plain ones as long as a column, then fewer words, then fewer characters. */
export function* smallerTexts(text: string, min: number): Generator<string> {
  const characters = [...text];
  const plain = padded('a', min);
  if (text === plain || text === '') return;
  yield plain;
  const isFiller = text === filler(text.length);
  for (const length of [256, 1025, 4097]) {
    if (length >= min && length < characters.length + (isFiller ? 0 : 1)) yield filler(length);
  }
  const fewer = function* (parts: string[], glue: string): Generator<string> {
    for (const part of partsOf(parts)) {
      const shorter = padded(part.join(glue), min);
      if ([...shorter].length < characters.length) yield shorter;
    }
  };
  yield* fewer(text.split(/(?<=\S) (?=\S)/), ' ');
  // What is left of a short word says more to a reader than one character of it, and each try costs requests.
  if (characters.length > 12 && !isFiller) yield* fewer(characters, '');
}

export function drawKeys(dice: Dice, count: number): string[] {
  const rows = pickSeveral(dice, keys, count);
  return rows.flatMap((row) => pickSeveral(dice, row, chance(dice, 0.3) ? 2 : 1)).slice(0, count);
}
