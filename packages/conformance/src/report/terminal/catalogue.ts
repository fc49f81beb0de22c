import type { Api } from '../../engine/api.ts';
import type { catalogue } from '../../run/catalogue.ts';
import { citePointer } from '../citation.ts';
import { describeCitation } from '../describe-finding.ts';
import { count, groupBy } from '../wording.ts';
import { type Style, table } from './style.ts';

export function formatCatalogue(api: Api, entries: ReturnType<typeof catalogue>, { colors }: Style): string {
  const { bold, dim, yellow } = colors;
  const { rules, transitions } = entries;
  const ruleBlocks = rules.map(
    ({ id, severity, promise, pointer }) =>
      `${bold(id)}${severity === 'warning' ? yellow('  (warning)') : ''}\n  ${promise}\n  ${dim(describeCitation(citePointer(api, pointer)))}`,
  );
  const diagrams = groupBy(transitions, ({ subject }) => subject).map(([subject, group]) => {
    const rows = group.map(({ from, to, operation, outcome, rule }) => [
      `  ${from}`,
      operation,
      outcome === 'refused' ? 'refused' : `→ ${to}`,
      rule,
    ]);
    return [bold(`${api.name} ${subject} states`), ...table(rows)].join('\n');
  });
  const total = `${api.name}: ${count(rules.length, 'rule')}, ${count(transitions.length, 'transition')}`;
  return [...ruleBlocks, ...diagrams, total].join('\n\n');
}
