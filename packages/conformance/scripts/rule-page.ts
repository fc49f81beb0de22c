import { registry } from '../src/apis/registry.ts';
import type { ApiName } from '../src/config/schema.ts';
import { groupBy } from '../src/report/wording.ts';
import { catalogue } from '../src/run/catalogue.ts';

type Transitions = ReturnType<typeof catalogue>['transitions'];

/** The Markdown page of an API's rules and state diagrams. */
export function rulePage(api: ApiName): string {
  const { rules, transitions } = catalogue(registry[api]);
  const rows = rules.map(({ id, promise, severity }) => {
    const text = promise.replace(/[|<*_[\\]/g, '\\$&');
    return `| \`${id}\` | ${text}${severity === 'warning' ? ' *Warning only.*' : ''} |`;
  });
  const parts = [
    '<!-- Generated from the rules by `npm run refresh`. -->',
    `# Rules for \`${api}\``,
    `${rules.length} rules and ${transitions.length} transitions. \`turnwise rules --api ${api}\` also prints where the contract makes each promise.`,
    ['| Rule | Promise |', '| --- | --- |', ...rows].join('\n'),
    ...groupBy(transitions, ({ subject }) => subject).flatMap(([subject, group]) => [
      `## States: ${subject}`,
      diagram(group),
      stayingTable(group),
    ]),
  ];
  return `${parts.filter(Boolean).join('\n\n')}\n`;
}

function diagram(transitions: Transitions): string {
  const node = (state: string): string => (state === 'none' ? '[*]' : state.replace(/\W/g, '_'));
  const moves = transitions.filter(({ from, to }) => from !== to);
  const arrows = groupBy(moves, ({ from, to }) => `${node(from)} --> ${node(to)}`).map(
    ([arrow, group]) => `  ${arrow}: ${group.map(({ operation }) => operation).join(', ')}`,
  );
  return arrows.length === 0 ? '' : ['```mermaid', 'stateDiagram-v2', ...arrows, '```'].join('\n');
}

/** Arrows that lead back to their own state would crowd the diagram. */
function stayingTable(transitions: Transitions): string {
  const staying = transitions.filter(({ from, to }) => from === to);
  const rows = groupBy(staying, ({ from }) => from).map(([state, group]) => {
    const cell = (wanted: string): string =>
      group.flatMap(({ outcome, operation }) => (outcome === wanted ? `\`${operation}\`` : [])).join(', ');
    return `| ${state} | ${cell('allowed')} | ${cell('refused')} |`;
  });
  return rows.length === 0
    ? ''
    : ['| State | Allowed, and it stays | Refused |', '| --- | --- | --- |', ...rows].join('\n');
}
