import { readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import ts from 'typescript';
import { publicExports, root } from '../workspaces.js';

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

/** Each entry of a built package with the names that it exports, and every declaration behind them. */
export function listExports({ folder, manifest }) {
  const seen = new Set();
  const sections = publicExports(manifest).map(([subpath, target]) => {
    const file = join(root, folder, fileOf(target));
    const heading = `## ${manifest.name}${subpath.slice(1)}`;
    if (!file.endsWith('.js')) return heading;
    const source = parse(file);
    return [heading, exportedNames(source).sort().join('\n'), declarations(source, seen).sort().join('\n')]
      .filter(Boolean)
      .join('\n\n');
  });
  return `${sections.join('\n\n')}\n`;
}

function fileOf(target) {
  return typeof target === 'string' ? target : fileOf(target.import ?? target.default);
}

function parse(jsFile) {
  const file = jsFile.replace(/\.js$/, '.d.ts');
  return ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest, true);
}

function exportedNames(source) {
  return source.statements
    .filter(ts.isExportDeclaration)
    .flatMap((statement) => statement.exportClause?.elements ?? [statement])
    .map((node) => (ts.isExportSpecifier(node) ? `export ${node.name.text}` : print(node, source)));
}

/** The build has shaken out what no export refers to. A shared chunk is listed under the first entry that needs it. */
function declarations(source, seen) {
  if (seen.has(source.fileName)) return [];
  seen.add(source.fileName);
  return source.statements.flatMap((statement) => {
    if (!ts.isImportDeclaration(statement) && !ts.isExportDeclaration(statement)) return print(statement, source);
    const from = statement.moduleSpecifier?.text;
    return from?.startsWith('.') ? declarations(parse(resolve(dirname(source.fileName), from)), seen) : [];
  });
}

function print(node, source) {
  // The compiler writes an inferred union in the order in which it met the members, which differs from build to build.
  const text = printer
    .printNode(ts.EmitHint.Unspecified, node, source)
    .replace(/(?:"[^"\s]*"|\b\d+)(?: \| (?:"[^"\s]*"|\d+\b))+/g, (union) => union.split(' | ').sort().join(' | '));
  // Each member gets one line, so that the listing is short and a change shows as a small difference.
  return text.replace(/\n {8,}|\n {4}(?=[})\]])/g, ' ').replace(/^ {4}/gm, '  ');
}
