import { findNodeAtLocation, type Node, parseTree, printParseErrorCode, visit } from 'jsonc-parser';
import { limits, tooDeep } from './limits.ts';
import { duplicateKey, type Parsed, type Path, refusal } from './problem.ts';

// People leave comments and trailing commas in JSON, and neither can be misread.
const OPTIONS = { allowTrailingComma: true };

const MESSAGES: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: 'Keys and text need straight double quotes (").',
  PropertyNameExpected: 'A key in double quotes should stand here.',
  ValueExpected: 'A value is missing.',
  ColonExpected: 'A colon is missing after the key.',
  CommaExpected: 'A comma is missing before this.',
  CloseBraceExpected: 'A closing } is missing. Is the file cut short?',
  CloseBracketExpected: 'A closing ] is missing. Is the file cut short?',
  EndOfFileExpected: 'There is more after the closing bracket. Remove it.',
  UnexpectedEndOfString: 'A closing quote is missing.',
  InvalidEscapeCharacter: 'Write a backslash in text as \\\\.',
  InvalidUnicode: 'Write a backslash in text as \\\\.',
  InvalidCharacter: 'Write a tab or line break in text as \\t or \\n.',
};

export function parseJson(text: string, file: string): Parsed {
  const data = build(text, file);
  let tree: Node | undefined;
  const nodeAt = (path: Path) => {
    tree ??= parseTree(text, [], OPTIONS);
    return tree && findNodeAtLocation(tree, path as (string | number)[]);
  };
  const lineOf = (path: Path): number | undefined => {
    const node = nodeAt(path);
    if (node) return text.slice(0, (node.parent?.type === 'property' ? node.parent : node).offset).split('\n').length;
    return path.length > 0 ? lineOf(path.slice(0, -1)) : undefined;
  };
  const spellingOf = (path: Path) => {
    const node = nodeAt(path);
    return node && text.slice(node.offset, node.offset + node.length);
  };
  return { data, lineOf, spellingOf };
}

function build(text: string, file: string): unknown {
  const fail = (zeroBasedLine: number, message: string): never => {
    throw refusal(file, [{ line: zeroBasedLine + 1, message }]);
  };
  const root: unknown[] = [];
  const open: { value: object; keys: Map<string, number> }[] = [];
  let key = '';
  const add = (value: unknown) => {
    const parent = open.at(-1)?.value ?? root;
    if (Array.isArray(parent)) parent.push(value);
    // Assignment would treat `__proto__` as the prototype.
    else Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
  };
  const begin = (value: object, line: number) => {
    add(value);
    if (open.push({ value, keys: new Map() }) > limits.depth) fail(line, tooDeep);
  };
  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line) => begin({}, line),
      onArrayBegin: (_offset, _length, line) => begin([], line),
      onObjectEnd: () => open.pop(),
      onArrayEnd: () => open.pop(),
      onLiteralValue: add,
      onObjectProperty(name, _offset, _length, line) {
        const keys = open.at(-1)?.keys;
        const first = keys?.get(name);
        if (first !== undefined) fail(line, duplicateKey(name, first));
        keys?.set(name, line + 1);
        key = name;
      },
      onError: (code, _offset, _length, line, column) =>
        fail(line, `Not valid JSON at column ${column + 1}. ${MESSAGES[printParseErrorCode(code)] ?? 'Correct it.'}`),
    },
    OPTIONS,
  );
  return root[0];
}
