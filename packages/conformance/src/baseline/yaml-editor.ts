import { type Document, isAlias, isNode, isScalar, isSeq, type Node, parseDocument, visit, type YAMLSeq } from 'yaml';
import { valueAt } from '../contract/json.ts';
import { type Editor, ORPHANED, type Path } from './editor.ts';

export function yamlEditor(source: string): Editor {
  const document: Document = parseDocument(source, { merge: true });
  document.contents ??= document.createNode({});

  /** Before a node changes or goes, each alias to it, or to a part of it, gets a copy of its own. */
  function detach(changes: (target: Node) => boolean): void {
    visit(document, {
      Alias(_key, alias) {
        const target = alias.resolve(document);
        if (!target || !changes(target)) return undefined;
        const { comment, commentBefore } = alias;
        return Object.assign(document.createNode(target.toJS(document)), { comment, commentBefore });
      },
    });
  }

  /** The node at a path, which nothing else shares any more. */
  function own(path: Path): unknown {
    for (const length of path.keys()) {
      const node = document.getIn(path.slice(0, length + 1), true);
      const target = isAlias(node) ? node.resolve(document) : node;
      if (isNode(target) && target.anchor) detach((other) => other === target);
    }
    return document.getIn(path, true);
  }

  function listAt(path: Path): YAMLSeq {
    const node = own(path);
    if (isSeq(node)) return node;
    // The key has no value, or it comes from a merge.
    const items = valueAt(document.toJS(), path.map(String));
    const list = document.createNode(Array.isArray(items) ? items : []) as YAMLSeq;
    list.commentBefore = commentsIn(node).join('\n') || undefined;
    document.setIn(path, list);
    return list;
  }

  return {
    set(path, value) {
      const node = own(path);
      if (isScalar(node) && typeof value !== 'object') node.value = value;
      else document.setIn(path, document.createNode(value, { flow: path.length > 1 }));
    },
    insert(path, index, value) {
      const list = listAt(path);
      if (list.items.length === 0) list.flow = false;
      const node = document.createNode(value);
      // An entry's lists are short, and read best on one line each.
      visit(node, { Seq: (_key, inner) => void Object.assign(inner, { flow: true }) });
      list.items.splice(index, 0, node);
    },
    remove(path, index) {
      const list = listAt(path);
      const inside = nodesIn(list.items[index]);
      detach((target) => inside.includes(target));
      const [removed] = list.items.splice(index, 1);
      const next = list.items[index];
      if (index === 0 && isNode(next)) next.spaceBefore = false;
      // The library gives the comment above a first item to the list.
      const comments = [index === 0 && list.commentBefore, ...commentsIn(removed)].filter(Boolean);
      if (comments.length === 0) return;
      const followedBy = (rest: unknown): string => [...comments, ORPHANED, rest].filter(Boolean).join('\n');
      if (index === 0) list.commentBefore = undefined;
      if (isNode(next)) next.commentBefore = followedBy(next.commentBefore);
      else if (index > 0) list.comment = followedBy(list.comment);
      else list.commentBefore = followedBy(undefined);
    },
    text: () => document.toString({ lineWidth: 0, flowCollectionPadding: false }),
  };
}

function nodesIn(root: unknown): Node[] {
  const nodes: Node[] = [];
  if (isNode(root)) visit(root, { Node: (_key, node) => void nodes.push(node) });
  return nodes;
}

function commentsIn(root: unknown): string[] {
  const comments = nodesIn(root).flatMap(({ commentBefore, comment }) => [commentBefore ?? '', comment ?? '']);
  return comments.map((comment) => comment.trimEnd()).filter(Boolean);
}
