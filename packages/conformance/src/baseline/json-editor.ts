import { applyEdits, findNodeAtLocation, modify, type Node, parseTree, visit } from 'jsonc-parser';
import { type Editor, ORPHANED, type Path } from './editor.ts';

const OPTIONS = { allowTrailingComma: true };

/** For JSON, which may have comments and trailing commas. */
export function jsonEditor(source: string): Editor {
  let text = source;
  const indent = /^[ \t]+(?=")/m.exec(source)?.[0] ?? '  ';
  const formattingOptions = { insertSpaces: !indent.includes('\t'), tabSize: indent.length, eol: '\n' };
  const nodeAt = (path: Path) => findNodeAtLocation(parseTree(text, [], OPTIONS) as Node, path);
  const change = (path: Path, value: unknown, isArrayInsertion = false): void => {
    text = applyEdits(text, modify(text, path, value, { formattingOptions, isArrayInsertion }));
  };

  return {
    set: change,
    insert(list, index, value) {
      if (nodeAt(list)?.type === 'array') change([...list, index], value, true);
      else change(list, [value]);
    },
    // The library's own removal takes the comments around the item with it.
    remove(list, index) {
      const { offset, length } = nodeAt([...list, index]) as Node;
      const { comments, commas } = marksIn(text);
      const parent = nodeAt(list) as Node;
      const previous = parent.children?.[index - 1];
      const after = commas.find((at) => at >= offset + length && at < parent.offset + parent.length);
      const comma = after ?? (previous && commas.find((at) => at >= previous.offset + previous.length));
      const inside = comments.filter((comment) => comment.offset > offset && comment.offset < offset + length);
      const margin = /\n[ \t]*$/.exec(text.slice(0, offset))?.[0];
      const isHeaded = margin && /\n[ \t]*\/[/*][^\n]*\n[ \t]*$/.test(text.slice(0, offset));
      const kept = [...inside.map((comment) => comment.text), ...(inside.length || isHeaded ? [`//${ORPHANED}`] : [])];
      // What follows the item on its line must not become part of a comment.
      const endsLine = /^,?[ \t]*\n/.test(text.slice(offset + length));
      const start = offset - (margin?.length ?? 0);
      const content = [...kept, ...(endsLine ? [] : [''])].map((line) => `${margin ?? '\n'}${line}`).join('');
      text = applyEdits(text, [
        { offset: start, length: offset + length - start, content: kept.length > 0 || margin ? content : '' },
        ...(comma === undefined ? [] : [{ offset: comma, length: 1, content: '' }]),
      ]);
    },
    text: () => (text.endsWith('\n') ? text : `${text}\n`),
  };
}

function marksIn(text: string): { comments: { offset: number; text: string }[]; commas: number[] } {
  const marks: ReturnType<typeof marksIn> = { comments: [], commas: [] };
  visit(
    text,
    {
      onComment: (offset, length) => void marks.comments.push({ offset, text: text.slice(offset, offset + length) }),
      onSeparator: (sign, offset) => void (sign === ',' && marks.commas.push(offset)),
    },
    OPTIONS,
  );
  return marks;
}
