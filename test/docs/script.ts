import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { transformSync } from 'esbuild';
import ts from 'typescript';
import { root } from '../../scripts/workspaces.js';
import type { Block } from './pages.ts';
import { createProject, type Stage } from './stage.ts';

const GLOBALS = join(root, 'test/docs/globals');

/** The type errors of each page's snippets. One program takes them all, since the libraries are most of the work. */
export function typeErrors(pages: { path: string; blocks: Block[] }[]): string[] {
  const { folder, remove } = createProject();
  const snippets = pages.flatMap(({ path, blocks }, page) =>
    blocks
      .filter(({ language, isInTrial }) => language === 'ts' && !isInTrial)
      .map((block) => ({ ...block, path, name: join(folder, String(page), block.file ?? `${block.line}.ts`) })),
  );
  for (const { name, given, code } of snippets) ts.sys.writeFile(name, `${given}\n${code}\nexport {};`);

  const program = ts.createProgram([`${GLOBALS}.d.ts`, ...snippets.map(({ name }) => name)], {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    allowImportingTsExtensions: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
    types: ['node'],
    typeRoots: [join(root, 'node_modules/@types')],
  });
  const errors = snippets.flatMap(({ name, path, line }) => {
    const source = program.getSourceFile(name)!;
    return [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)].map(
      ({ messageText }) => `${path}:${line}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
    );
  });
  remove();
  return errors;
}

export function runScript(stage: Stage, block: Block): Promise<void> {
  const { code } = transformSync(stage.fill(block), { loader: 'ts' });
  if (/from ['"][^'"]*vitest['"]/.test(code)) {
    const file = `line-${block.line}.test.js`;
    const config = { test: { setupFiles: [`${GLOBALS}.js`], server: { deps: { external: ['/dist/'] } } } };
    writeFileSync(join(stage.folder, file), code);
    writeFileSync(join(stage.folder, 'vitest.config.js'), `export default ${JSON.stringify(config)}`);
    return stage.run(block, process.execPath, [join(root, 'node_modules/vitest/vitest.mjs'), 'run', file]);
  }
  const isCommonJs = /\brequire\(/.test(code);
  const file = `line-${block.line}.${isCommonJs ? 'cjs' : 'js'}`;
  // A snippet may leave a server listening.
  writeFileSync(join(stage.folder, file), isCommonJs ? code : `${code}\nprocess.exit();`);

  return stage.run(block, process.execPath, [`--import=${pathToFileURL(`${GLOBALS}.js`)}`, file]);
}
