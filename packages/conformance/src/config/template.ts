import { stringify } from 'yaml';
import { basicKeys, configField, type Field, variableName } from './fields.ts';
import type { ApiName } from './schema.ts';
import { credentialOf } from './token-source.ts';

interface Line {
  text: string;
  depth: number;
  /** A description, a setting that is commented out, or one in force. */
  kind: 'note' | 'off' | 'on';
}

type Path = (string | number)[];

const HEADER = `## What "turnwise check --config" checks, and with which credentials.
## A value may hold \${NAME}, which is read from the environment. Keep secrets there.
## To turn a setting on, remove the "# " before it and before the keys above it.
## A rule that lacks its setting is skipped, and the report names the setting.
formatVersion: 1
`;

/** A YAML config for `apis` with every setting described, and all but the basic ones commented out. */
export function configTemplate(apis: ApiName[], url?: string): string {
  const { $schema: _schema, formatVersion: _version, apis: all, ...sections } = configField().properties ?? {};
  const chosen = Object.fromEntries(apis.map((api) => [api, all?.properties?.[api] ?? {}]));
  const blocks = Object.entries({ apis: { properties: chosen, required: apis }, ...sections }).map(([key, field]) =>
    entry(key, field, [], key === 'apis', url)
      .map(print)
      .join(''),
  );
  return [HEADER, ...blocks].join('\n');
}

function entry(key: string, field: Field, above: Path, on: boolean, url?: string): Line[] {
  const path = key === 'apis' || key === 'tenants' ? above : [...above, key];
  const line = (text: string, kind: Line['kind'] = on ? 'on' : 'off'): Line => ({ text, kind, depth: 0 });
  const note = field.description ? [line(field.description, 'note')] : [];
  const parent = (children: Line[]) => [...note, line(`${key}:`), ...children.map(indent)];

  // A source is a command or an OAuth client, never both, so the shorter one stands for the two.
  if (credentialOf(key)) return parent([line(`command: ./print-${credentialOf(key)}.sh`)]);
  if (field.properties) return parent(members(field, path, on, url));
  if (field.items?.properties) {
    const basic = Object.entries(field.items.properties).filter(([name]) =>
      basicKeys(field.items ?? {}).includes(name),
    );
    const second = members({ properties: Object.fromEntries(basic) }, [...path, 2], false);
    return parent([
      ...item(members(field.items, [...path, 1], on)),
      line('A second tenant turns on the isolation rules. It takes the same fields.', 'note'),
      ...item(second.filter(({ kind }) => kind !== 'note')),
    ]);
  }
  if (field.items) return parent([line(`- ${reference([...path, 0])}`)]);
  if (field.type === 'object') {
    const names = field.propertyNames?.enum;
    const pairs = names?.map((name) => `${name}: ${reference([...path, name])}`);
    return parent((pairs ?? [`X-Example: ${reference([...above, 'header', 'X-Example'])}`]).map((text) => line(text)));
  }
  const value = key === 'url' && url ? stringify(url, { lineWidth: 0 }).trim() : example(field, path);
  return [...note, line(`${key}: ${value}`)];
}

function members(field: Field, path: Path, on: boolean, url?: string): Line[] {
  const basic = basicKeys(field);
  return Object.entries(field.properties ?? {})
    .sort(([a], [b]) => Number(basic.includes(b)) - Number(basic.includes(a)))
    .flatMap(([key, member]) => entry(key, member, path, on && basic.includes(key), url));
}

/** The default that the description names, or else a variable. */
function example({ type, description = '' }: Field, path: Path): string {
  if (type === 'boolean') return 'true';
  return /Default: (\d+(\.\d+)*)/.exec(description)?.[1] ?? reference(path);
}

const reference = (path: Path) => `\${${variableName(...path)}}`;
const indent = (line: Line): Line => ({ ...line, depth: line.depth + 1 });

function item(lines: Line[]): Line[] {
  const first = lines.findIndex(({ kind }) => kind !== 'note');
  return lines.map((line, index) => {
    if (index === first) return { ...line, text: `- ${line.text}` };
    return index < first ? line : indent(line);
  });
}

function print({ text, depth, kind }: Line): string {
  return `${'  '.repeat(depth)}${{ note: '## ', off: '# ', on: '' }[kind]}${text}\n`;
}
