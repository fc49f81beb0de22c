import { type Style, table } from '../report/terminal/style.ts';
import { count, groupBy, inert, printable } from '../report/wording.ts';
import type { ListDeclaration } from '../resources/declaration.ts';
import type { Plan, PlannedOperation, PlannedResource } from './plan.ts';

const indent = (lines: string[], by = '  '): string[] => lines.map((line) => by + line);
const routeOf = ({ method, path }: PlannedOperation): string => `${method.padEnd(6)} ${path}`;

/** A plan for the terminal. Whatever the document says stays text. */
export function formatPlan(name: string, plan: Plan, { colors }: Style): string {
  const { title, version, resources, operations, rules, budget } = plan;
  const sent = operations.filter((operation) => operation.sent);
  const withheld = groupBy(
    operations.filter((operation) => !operation.sent),
    ({ reason = '' }) => reason,
  );
  const section = (heading: string, lines: string[]): string[] =>
    lines.length > 0 ? ['', colors.bold(heading), ...indent(lines.map(printable))] : [];
  const inferred = resources.filter(({ declared }) => !declared).length;
  const aim = budget.aim < budget.requests ? ` Optional cases stop at ${count(budget.aim, 'request')}.` : '';
  const lines = [
    `${colors.bold(printable(name))}  ${printable(`${title} ${version}`)}`,
    ...section('Resources', resourceLines(resources)),
    ...section('Would be sent', sent.flatMap(operationLines)),
    ...section(
      'Would not be sent',
      withheld.flatMap(([reason, group]) => [
        reason,
        ...indent(group.map((one) => `${routeOf(one)}  ${one.id ?? ''}`.trim())),
      ]),
    ),
    ...section('Rules', table(rules.map(({ id, severity, promise }) => [severity, id, promise]))),
    '',
    `${count(resources.length, 'resource')}, ${inferred} of them inferred. ${count(rules.length, 'rule')}.`,
    `${sent.length} of ${count(operations.length, 'operation')} would be sent.`,
    `The budget is ${count(budget.requests, 'request')} and ${budget.seconds} s.${aim}`,
  ];
  return inert(lines.join('\n'));
}

function resourceLines(resources: PlannedResource[]): string[] {
  const depths = new Map<string | undefined, number>();
  return resources.flatMap((resource) => {
    const { name, declared, parent, path, id, create, read, update, remove, lists, ignore, shared, states } = resource;
    const depth = (depths.get(parent) ?? -1) + 1;
    depths.set(name, depth);
    const rows = [
      [
        'id',
        Object.entries(id)
          .map(([parameter, field]) => `{${parameter}} is its ${field}`)
          .join(', '),
      ],
      ['create', create.join(', ')],
      ['read', read],
      ['update', update.join(', ')],
      ['remove', remove],
      ...lists.map((list) => ['list', describeList(list)]),
      ['ignore', ignore.join(', ')],
      ['shared', shared && 'Other tenants may see it.'],
      ['state', states && `${states.field}, at first ${states.initial}`],
      ...(states?.transitions ?? []).map(({ operation, from, to }) => [
        '',
        `${[from].flat().join(' or ')} → ${to ?? 'the same'} by ${operation}`,
      ]),
    ].filter((row): row is string[] => Boolean(row[1]));
    const heading = `${name}  ${path}  (${declared ? 'declared' : 'inferred'})`;
    return indent([heading, ...indent(table(rows, '  '))], '  '.repeat(depth));
  });
}

function describeList({ operation, paging, total, filters = {}, order }: ListDeclaration): string {
  const parameters = [paging?.position, paging?.limit].filter(Boolean).join(', ');
  const filtered = Object.keys(filters).join(', ');
  return [
    operation,
    paging && `by ${paging.by} (${parameters})`,
    total && `total in ${total}`,
    filtered && `filters (${filtered})`,
    order,
  ]
    .filter(Boolean)
    .join(', ');
}

function operationLines(operation: PlannedOperation): string[] {
  const needs = operation.needs.map(({ location, source }) => `${location}: ${source}`);
  return [`${routeOf(operation)}  ${operation.id}`, ...indent(needs, ' '.repeat(9))];
}
