import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { apis } from '@turnwise/specs';
import { root, workspaces } from '../../scripts/workspaces.js';

export interface Block {
  line: number;
  language: string;
  code: string;
  api: string;
  given: string;
  file: string | undefined;
  isRun: boolean;
  /** An install trial compiles and runs it, in a project that the page's earlier snippets have set up. */
  isInTrial: boolean;
}

const BLOCK = /((?:^ *<!--(?:(?!-->)[\s\S])*-->\s*?\n)*)^( *)```(\w*).*\n([\s\S]*?)^\2```$/gm;
const LANGUAGES: Record<string, string> = { typescript: 'ts', javascript: 'js', bash: 'sh', shell: 'sh' };

export function readBlocks(path: string, text: string): Block[] {
  return [...text.matchAll(BLOCK)].map(({ 1: comments = '', 2: indent, 3: language = '', 4: code = '', index }) => {
    const comment = (name: string) => comments.match(new RegExp(`<!--\\s*${name}:\\s*([\\s\\S]*?)\\s*-->`))?.[1];
    return {
      line: text.slice(0, index + comments.length).split('\n').length,
      language: LANGUAGES[language] ?? language,
      code: code.replace(new RegExp(`^${indent}`, 'gm'), ''),
      api: `${code} ${path}`.toLowerCase().match(apis.join('|'))?.[0] ?? 'soat',
      given: comment('given') ?? '',
      file: comment('file'),
      isRun: (comment('not run') ?? comment('trial')) === undefined,
      isInTrial: comment('trial') !== undefined,
    };
  });
}

const manual = readdirSync(join(root, 'docs'), { recursive: true, encoding: 'utf8' }).map((name) => `docs/${name}`);

export const pages = ['README.md', ...manual, ...workspaces().map(({ folder }) => `${folder}/README.md`)]
  .filter((path) => path.endsWith('.md') && existsSync(join(root, path)))
  .map((path) => {
    const text = readFileSync(join(root, path), 'utf8');
    return { path, text, blocks: readBlocks(path, text) };
  });
