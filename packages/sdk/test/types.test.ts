import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, test } from 'vitest';

const file = fileURLToPath(new URL('calls.typecheck.ts', import.meta.url));
const { config } = ts.readConfigFile(
  fileURLToPath(new URL('../../../tsconfig.base.json', import.meta.url)),
  ts.sys.readFile,
);
const { options } = ts.convertCompilerOptionsFromJson({ ...config.compilerOptions, types: [] }, '.');
const program = ts.createProgram([file], options);
const source = program.getSourceFile(file)!;

test('wrong calls do not compile, and results have the right types', () => {
  const problems = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)].map(
    ({ start, messageText }) =>
      `line ${source.getLineAndCharacterOfPosition(start!).line + 1}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
  );
  expect(problems).toEqual([]);
});

test('an editor has a description for every method', () => {
  const checker = program.getTypeChecker();
  const methods = checker
    .getSymbolsInScope(source, ts.SymbolFlags.Variable)
    .filter(({ name }) => ['elva', 'soat', 'velents', 'domus'].includes(name))
    .flatMap((client) => checker.getTypeOfSymbol(client).getProperties());
  // 49 operations, three streaming twins, request on each client, and three for Domus' turns.
  expect(methods).toHaveLength(59);
  const bare = methods.filter((method) => ts.displayPartsToString(method.getDocumentationComment(checker)).length < 60);
  expect(bare.map(({ name }) => name)).toEqual([]);
});
