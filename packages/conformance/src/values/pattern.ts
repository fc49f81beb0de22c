import { createContext, Script } from 'node:vm';
import { toRegExp } from '../contract/assertions.ts';
import { type Dice, pick } from './dice.ts';

/** A choice between sequences, or one character of a set, between `min` and `max` times. */
interface Term {
  choices?: Term[][];
  characters?: string[];
  min: number;
  max: number;
}

interface Pattern {
  expression: RegExp;
  root: Term;
  /** It repeats a group or has many open ends, so a text that does not match can take years to refuse. */
  backtracks: boolean;
  longestTested: number;
}

const patterns = new Map<string, Pattern | undefined>();

function read(source: string): Pattern | undefined {
  if (!patterns.has(source)) {
    const expression = toRegExp(source);
    const backtracks = /\)[*+{]/.test(source) || source.split(/[*+]/).length > 3;
    patterns.set(source, expression && { expression, root: parse(expression), backtracks, longestTested: Infinity });
  }
  return patterns.get(source);
}

function compile(source: string, flags: string): RegExp | undefined {
  try {
    return new RegExp(source, flags);
  } catch {
    return undefined;
  }
}

const test = new Script('expression.test(text)');
let sandbox: object | undefined;

/** `undefined` if it takes too long to tell. A pattern that JavaScript cannot read allows everything. */
export function matches(source: string, text: string): boolean | undefined {
  const pattern = read(source);
  if (!pattern?.backtracks || text.length <= 16) return pattern?.expression.test(text) ?? true;
  if (text.length > pattern.longestTested) return undefined;
  sandbox ??= createContext();
  try {
    return test.runInContext(Object.assign(sandbox, { expression: pattern.expression, text }), { timeout: 200 });
  } catch {
    pattern.longestTested = Math.min(text.length - 1, Math.max(20, text.length >> 3));
    return undefined;
  }
}

const token =
  /\[(?:\\.|[^\]\\])*\]|\((?:\?(?:<?[=!]|<[^>]*>|:))?|\\(?:[pPu]\{[^}]*\}|u\w{4}|x\w\w|k<[^>]*>|.)|(?:[*+?]|\{\d+,?\d*\})\??|./gsu;
const alphabet = [...Array.from({ length: 95 }, (_, at) => String.fromCharCode(32 + at)), ...'éßİñяΩ中あ한ع٣😀\t\n'];

/** fast-check's `stringMatching` refuses lookarounds, cannot aim at a length, and never returns for `[^ -~]`. */
function parse({ source, flags }: RegExp): Term {
  const tokens = [...(source.match(token) ?? [])].reverse();
  function group(): Term {
    let sequence: Term[] = [];
    const choices = [sequence];
    for (let next = tokens.pop(); next !== undefined && next !== ')'; next = tokens.pop()) {
      if (next === '|') {
        sequence = [];
        choices.push(sequence);
      } else if (next.startsWith('(')) {
        const inner = group();
        // What a lookaround asks for is left to chance, and checked afterwards.
        sequence.push(/[=!]$/.test(next) ? { min: 0, max: 0 } : inner);
      } else if (/^([*+?]|\{\d)/.test(next)) Object.assign(sequence.at(-1) ?? {}, repeats(next));
      else if (!/^(\^|\$|\\[bBk1-9].*)$/.test(next))
        sequence.push({ characters: membersOf(next, flags), min: 1, max: 1 });
    }
    return { choices, min: 1, max: 1 };
  }
  return group();
}

function repeats(quantifier: string): { min: number; max: number } {
  const [, min, comma, max] = /^\{(\d+)(,?)(\d*)/.exec(quantifier) ?? [];
  if (min) return { min: Number(min), max: comma ? Number(max || Infinity) : Number(min) };
  return { min: quantifier[0] === '+' ? 1 : 0, max: quantifier[0] === '?' ? 1 : Infinity };
}

function membersOf(set: string, flags: string): string[] {
  const expression = compile(`^${set}$`, flags);
  const escaped = [...set.matchAll(/\\u\{([\da-f]{1,5})\}|\\u([\da-f]{4})|\\x([\da-f]{2})/gi)].map(([, a, b, c]) =>
    String.fromCodePoint(Number.parseInt(a ?? b ?? c ?? '', 16)),
  );
  return [...new Set([...alphabet, ...set, ...escaped])].filter((character) => expression?.test(character));
}

const shortest = (term: Term): number => term.min && term.min * shortestOnce(term);

function shortestOnce({ choices }: Term): number {
  return choices ? Math.min(...choices.map((terms) => terms.reduce((sum, term) => sum + shortest(term), 0))) : 1;
}

/** A text that probably matches, as near to `length` as the pattern allows. A plain one prefers letters and digits. */
export function textMatching(source: string, dice: Dice, length: number, plain: boolean): string {
  const root = read(source)?.root;
  if (!root || shortest(root) > 100_000) return '';
  let spare = length - shortest(root);
  let steps = 300_000;
  function once({ choices, characters = [] }: Term): string {
    if (choices) return pick(dice, choices).map(write).join('');
    const preferred = plain ? characters.filter((character) => /[a-z\d]/.test(character)) : [];
    return characters.length === 0 ? '' : pick(dice, preferred.length > 0 ? preferred : characters);
  }
  function write(term: Term): string {
    const size = Math.max(1, shortestOnce(term));
    const room = Math.max(0, Math.min(term.max - term.min, Math.floor(spare / size)));
    const extra = dice.nextInt(0, 1) === 0 ? room : dice.nextInt(0, room);
    spare -= extra * size;
    let text = '';
    for (let count = term.min + extra; count > 0 && steps-- > 0; count--) text += once(term);
    return text;
  }
  return write(root);
}
