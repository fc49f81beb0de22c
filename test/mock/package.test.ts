import { join } from 'node:path';
import { build } from 'esbuild';
import ts from 'typescript';
import { expect, test } from 'vitest';
import manifest from '../../packages/mock/package.json' with { type: 'json' };
import base from '../../tsconfig.base.json' with { type: 'json' };

test.each(['elva', 'soat', 'velents', 'domus'])('%s bundles for a browser, without the other three', async (api) => {
  const { metafile } = await build({
    stdin: { contents: `export * from '@turnwise/mock/${api}';`, resolveDir: import.meta.dirname },
    conditions: ['turnwise-source'],
    external: Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies }),
    format: 'esm',
    bundle: true,
    write: false,
    metafile: true,
  });
  const inputs = Object.entries(Object.values(metafile.outputs)[0]!.inputs);
  const shipped = inputs.filter(([, { bytesInOutput }]) => bytesInOutput > 0).map(([path]) => path);
  expect(new Set(shipped.flatMap((path) => /\/(?:apis|generated)\/(\w+)\//.exec(path)?.[1] ?? []))).toEqual(
    new Set([api]),
  );
  expect(shipped.filter((path) => !/packages\/(mock|domain|files)\/src\//.test(path))).toEqual([]);
});

test('the controls are typed by operation', { timeout: 180_000 }, () => {
  const usage = join(import.meta.dirname, 'usage.ts');
  const program = ts.createProgram([usage], ts.convertCompilerOptionsFromJson(base.compilerOptions, '.').options);
  const errors = program.getSemanticDiagnostics(program.getSourceFile(usage));
  expect(ts.formatDiagnostics(errors, ts.createCompilerHost({}))).toBe('');
});
