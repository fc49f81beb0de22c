// Prints the pages of docs/sdk/reference from the types that users get, which the specs and the doc comments make.
import { join } from 'node:path';
import ts from 'typescript';
import manifest from '../../packages/sdk/package.json' with { type: 'json' };
import { root } from '../../scripts/workspaces.js';

const CLIENTS = { elva: 'Elva', soat: 'Soat', velents: 'Velents', domus: 'Domus' };
const NOTE = 'This page is generated from the types by `npm run refresh`. The [guides](../../sdk.md) have examples.';

// The runtime entries are for generated clients, and not for people.
const sources = new Map(
  Object.entries(manifest.exports).flatMap(([subpath, target]) =>
    typeof target === 'string' || subpath.startsWith('./runtime')
      ? []
      : [[subpath.slice(2), join(root, 'packages/sdk', target['turnwise-source'])] as const],
  ),
);
const { config } = ts.readConfigFile(join(root, 'tsconfig.base.json'), ts.sys.readFile);
const { options } = ts.convertCompilerOptionsFromJson(
  { ...config.compilerOptions, types: [], stableTypeOrdering: true },
  root,
);
const program = ts.createProgram([...sources.values()], options);
const checker = program.getTypeChecker();

/** The text of each page, by its name. */
export function referencePages(): Record<string, string> {
  const others = [...sources.keys()].filter((entry) => !(entry in CLIENTS) && !entry.endsWith('validator'));
  const clientPages = Object.entries(CLIENTS).map(([api, name]) => [api, clientPage(api, name)]);
  return { ...Object.fromEntries(clientPages), shared: sharedPage(others) };
}

function clientPage(api: string, name: string): string {
  const exports = exportsOf(api);
  const methods = checker.getDeclaredTypeOfSymbol(exports.find((symbol) => symbol.name === name)!).getProperties();
  const types = exports.filter((symbol) => !isValue(symbol) && symbol.name !== name && !/Params$/.test(symbol.name));
  // A result that only renames a schema has no fields of its own to show.
  const shown = types.filter((symbol) =>
    [undefined, symbol].includes(checker.getDeclaredTypeOfSymbol(symbol).aliasSymbol),
  );
  const page = new Page(shown);
  const summaries = methods.map((method) => [
    `[\`${method.name}\`](#${method.name.toLowerCase()})`,
    docOf(method).split(/(?<=\.)\s/)[0]!,
  ]);
  return paragraphs(
    `# Reference: @turnwise/sdk/${api}`,
    NOTE,
    'A method that calls an operation also takes the [request options](shared.md#requestoptions), such as `signal`. A name that ends in `?` is optional.',
    table(['Method', 'Purpose'], summaries),
    '## Functions',
    ...exports.filter(isValue).map((symbol) => page.section(symbol)),
    '## Methods',
    ...methods.map((method) => page.method(method)),
    '## Types',
    ...shown.map((symbol) => page.section(symbol)),
  );
}

function sharedPage(entries: string[]): string {
  const page = new Page(entries.flatMap(exportsOf));
  return paragraphs(
    '# Reference: the entries beside the clients',
    NOTE,
    ...entries.flatMap((entry) => [
      `## @turnwise/sdk${entry && `/${entry}`}`,
      ...exportsOf(entry).map((symbol) => page.section(symbol)),
    ]),
  );
}

/** Prints sections, with links to the symbols that have one on the same page. */
class Page {
  readonly #linked: Set<string>;

  constructor(linked: ts.Symbol[]) {
    this.#linked = new Set(linked.map(({ name }) => name));
  }

  method(symbol: ts.Symbol): string {
    const [signature] = checker.getTypeOfSymbol(symbol).getCallSignatures();
    const rows = signature!.parameters.flatMap((parameter) => {
      if (parameter.name !== 'params') return [this.#row(parameter)];
      const groups = fieldsOf(typeOf(parameter)).filter(({ name }) =>
        ['method', 'path', 'query', 'body'].includes(name),
      );
      return groups.flatMap((group) => {
        const fields = fieldsOf(typeOf(group));
        return fields.length > 0 ? fields.map((field) => this.#row(field, `${group.name}.`)) : [this.#row(group)];
      });
    });
    const returns = `Returns ${this.#type(print(signature!.getReturnType()))}.`;
    return paragraphs(`### ${symbol.name}`, docOf(symbol), table(['Argument', 'Type', 'Meaning'], rows), returns);
  }

  section(symbol: ts.Symbol): string {
    const heading = `### ${symbol.name}`;
    if (symbol.flags & ts.SymbolFlags.Function) {
      const signatures = checker.getTypeOfSymbol(symbol).getCallSignatures();
      return paragraphs(
        heading,
        ...signatures.map((one) => code(symbol.name + checker.signatureToString(one, undefined, FLAGS))),
        docOf(symbol),
      );
    }
    if (symbol.flags & ts.SymbolFlags.Variable) return paragraphs(heading, docOf(symbol));

    const type = checker.getDeclaredTypeOfSymbol(symbol);
    const bases = (type.isClassOrInterface() ? (type.getBaseTypes() ?? []) : []).map((base) => this.#type(print(base)));
    // What an interface inherits is described where it is declared.
    const own = fieldsOf(type).filter(({ name }) => !symbol.members || symbol.members.has(name as ts.__String));
    const rows = own
      .filter(({ name }) => !(symbol.flags & ts.SymbolFlags.Class && name === 'name'))
      .map((field) => this.#row(field));
    const choices = type.isUnion() && `One of ${type.types.map((one) => this.#type(print(one))).join(', ')}.`;
    const items = checker.isArrayType(type) && checker.getTypeArguments(type as ts.TypeReference)[0];
    const list = items && `An array of ${this.#type(print(items))}.`;
    const extension = bases.length > 0 && `It extends ${bases.join(' and ')}.`;
    return paragraphs(heading, docOf(symbol), choices, list, extension, table(['Field', 'Type', 'Meaning'], rows));
  }

  #row(symbol: ts.Symbol, prefix = ''): string[] {
    const declaration = symbol.valueDeclaration;
    const isOptional =
      symbol.flags & ts.SymbolFlags.Optional ||
      (declaration && ts.isParameter(declaration) && declaration.questionToken);
    const type = print(checker.getTypeOfSymbol(symbol));
    const fallback = ts.displayPartsToString(symbol.getJsDocTags().find(({ name }) => name === 'default')?.text);
    const meaning = `${docOf(symbol)} ${fallback && `The default is \`${fallback}\`.`}`;
    return [
      code(prefix + symbol.name + (isOptional ? '?' : '')),
      this.#type(isOptional ? type.replace(/ \| undefined$/, '') : type),
      meaning,
    ];
  }

  #type(text: string): string {
    const known = text.match(/\w+/g)?.find((word) => this.#linked.has(word));
    return known ? `[${code(text)}](#${known.toLowerCase()})` : code(text);
  }
}

const FLAGS = ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope;

/** A member of a union, whose tag the generator repeats beside its name. */
const TAGGED = /\(?\{ \w+: "\w+"; \} & (\w+)\)?/g;

const code = (text: string) => `\`${text}\``;
const print = (type: ts.Type) => checker.typeToString(type, undefined, FLAGS).replace(TAGGED, '$1');
const typeOf = (symbol: ts.Symbol) => checker.getNonNullableType(checker.getTypeOfSymbol(symbol));
const docOf = (symbol: ts.Symbol) => ts.displayPartsToString(symbol.getDocumentationComment(checker));
const isValue = (symbol: ts.Symbol) => Boolean(symbol.flags & ts.SymbolFlags.Value);

function exportsOf(entry: string): ts.Symbol[] {
  const module = checker.getSymbolAtLocation(program.getSourceFile(sources.get(entry)!)!)!;
  return checker
    .getExportsOfModule(module)
    .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol))
    .sort((a, b) => Number(isValue(b)) - Number(isValue(a)) || a.name.localeCompare(b.name, 'en'));
}

function fieldsOf(type: ts.Type): ts.Symbol[] {
  const hasFields = type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection) && !checker.isArrayType(type);
  return hasFields ? type.getProperties().filter(({ name }) => !name.startsWith('__@')) : [];
}

function table(headings: string[], rows: string[][]): string {
  if (rows.length === 0) return '';
  const cell = (text: string) => text.replace(/\s+/g, ' ').replaceAll('|', '\\|').trim();
  return [headings, headings.map(() => '---'), ...rows].map((row) => `| ${row.map(cell).join(' | ')} |`).join('\n');
}

function paragraphs(...texts: (string | false | undefined)[]): string {
  return texts.filter(Boolean).join('\n\n');
}
