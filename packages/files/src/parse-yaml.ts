import {
  Composer,
  type CST,
  type Document,
  type ErrorCode,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  Parser,
  visit,
} from 'yaml';
import { limits, tooDeep } from './limits.ts';
import { duplicateKey, type Parsed, type Path, refusal } from './problem.ts';

// The library's own messages may quote the text, which may be a secret.
const QUOTE_IT = 'Check the indentation, and put quotes around a value that holds any of : # { } [ ] * & ! @.';
const MESSAGES: Partial<Record<ErrorCode, string>> = {
  TAB_AS_INDENT: 'Indent with spaces, not tabs.',
  BAD_INDENT: 'Line it up with its neighbours, and close any open bracket above it.',
  BAD_DQ_ESCAPE: 'Put single quotes around text that holds a backslash.',
  MISSING_CHAR: `A quote, bracket, comma or ": " is missing. ${QUOTE_IT}`,
};
const TOO_MANY_ALIASES = `Aliases repeat values more than ${limits.aliases} times. Write the values out.`;

type Fail = (offset: number, message: string) => never;

export function parseYaml(text: string, file: string): Parsed {
  const counter = new LineCounter();
  const lineAt = (offset: number) => counter.linePos(offset).line;
  const fail: Fail = (offset, message) => {
    throw refusal(file, [{ line: lineAt(offset), message }]);
  };

  // The library's check for duplicate keys takes quadratic time.
  const composer = new Composer({ merge: true, uniqueKeys: false, logLevel: 'error' });
  const documents = [...composer.compose(tokens(text, counter, fail), true)];
  const [document = documents[0], second] = documents.filter(
    ({ contents, errors }) => errors.length > 0 || !(isScalar(contents) && contents.value === null),
  );
  if (!document) return { data: null, lineOf: () => undefined, spellingOf: () => undefined };
  const [error] = [...document.errors, ...document.warnings.filter(({ code }) => code === 'TAG_RESOLVE_FAILED')];
  if (error) fail(error.pos[0], `Not valid YAML. ${MESSAGES[error.code] ?? QUOTE_IT}`);
  if (second) fail(second.range[0], 'A second YAML document starts here. Keep one in the file.');
  checkKeysAndAliases(document, lineAt, fail);

  return {
    data: toData(document, fail),
    lineOf: (path) => lineAt(find(document, path).offset),
    spellingOf(path) {
      const { node } = find(document, path);
      return isScalar(node) ? node.source : undefined;
    },
  };
}

/** Stops at the nesting limit, before anything recurses. */
function* tokens(text: string, counter: LineCounter, fail: Fail): Generator<CST.Token> {
  const parser = new Parser(counter.addNewLine);
  counter.addNewLine(0);
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    // The stack also holds the document and the current scalar.
    if (parser.stack.length > limits.depth + 2) fail(parser.offset, tooDeep);
  }
  yield* parser.end();
}

function checkKeysAndAliases(document: Document, lineAt: (offset: number) => number, fail: Fail): void {
  const anchors = new Map<string, unknown>();
  let aliases = 0;
  visit(document, (_key, node, ancestors) => {
    if (isAlias(node)) {
      const target = anchors.get(node.source);
      if (!target) fail(startOf(node), 'This alias has no anchor above it. Put quotes around text that starts with *.');
      if (ancestors.some((above) => above === target)) fail(startOf(node), 'This alias holds itself. Remove it.');
      if (++aliases > limits.aliases) fail(startOf(node), TOO_MANY_ALIASES);
    } else if (isNode(node) && node.anchor) anchors.set(node.anchor, node);
    if (!isMap(node)) return;
    const seen = new Map<string, number>();
    for (const { key } of node.items) {
      if (!isScalar(key) || key.source === '<<') continue;
      const first = seen.get(String(key.value));
      if (first !== undefined) fail(startOf(key), duplicateKey(String(key.value), lineAt(first)));
      seen.set(String(key.value), startOf(key));
    }
  });
}

function toData(document: Document, fail: Fail): unknown {
  try {
    return document.toJS({ maxAliasCount: limits.aliases });
  } catch (error) {
    return fail(0, error instanceof ReferenceError ? TOO_MANY_ALIASES : 'A merge key (<<) must name a mapping.');
  }
}

/** The node at `path`, if there is one, and where the last key on the way to it starts. */
function find(document: Document, path: Path): { node: unknown; offset: number } {
  let node: unknown = document.contents;
  let offset = startOf(node);
  for (const step of path) {
    const entry = entryOf(document, node, step);
    if (!entry) return { node: undefined, offset };
    offset = startOf(entry.key);
    node = isAlias(entry.value) ? entry.value.resolve(document) : entry.value;
  }
  return { node, offset };
}

function entryOf(document: Document, node: unknown, step: PropertyKey): { key: unknown; value: unknown } | undefined {
  if (isAlias(node)) return entryOf(document, node.resolve(document), step);
  if (isSeq(node) && typeof step === 'number') return { key: node.items[step], value: node.items[step] };
  if (!isMap(node)) return undefined;
  const named = (name: PropertyKey) => node.items.find(({ key }) => isScalar(key) && key.source === name);
  const merged = named('<<')?.value;
  const sources = isSeq(merged) ? merged.items : [merged];
  return named(step) ?? sources.map((source) => entryOf(document, source, step)).find(Boolean);
}

function startOf(node: unknown): number {
  return (isNode(node) && node.range?.[0]) || 0;
}
