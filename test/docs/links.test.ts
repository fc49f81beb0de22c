import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../../scripts/workspaces.js';
import { pages } from './pages.ts';

const withoutCode = (text: string) => text.replace(/^ *```[\s\S]*?^ *```/gm, '');

function anchorsOf(file: string): string[] {
  return (withoutCode(readFileSync(file, 'utf8')).match(/(?<=^#+ ).*/gm) ?? []).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}

test('every link within the manual leads to a file, and to a heading in it', () => {
  const broken = pages.flatMap(({ path, text }) =>
    [
      ...withoutCode(text)
        .replace(/`.*?`/g, '')
        .matchAll(/\]\((?!\w+:)([^)#]*)#?([^)]*)\)/g),
    ]
      .filter(([, target, anchor]) => {
        const file = join(root, target ? join(dirname(path), target) : path);
        return !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor));
      })
      .map(([link]) => `${path}: ${link.slice(2, -1)}`),
  );
  expect(broken).toEqual([]);
});
