import { describeGap } from '../report/gaps.ts';
import { byReason } from '../report/notes.ts';
import { formatSection } from '../report/terminal/notes.ts';
import type { Style } from '../report/terminal/style.ts';
import { count, inert, printable } from '../report/wording.ts';
import type { Change, ReportDiff } from './compare-reports.ts';

export function formatDiff(diff: ReportDiff, style: Style): string {
  const { bold, green, red, yellow } = style.colors;
  const changes = (title: string, list: Change[], mark: (change: Change) => string): string | false => {
    const lines = list.flatMap((change) => [
      `  ${mark(change)} ${printable(change.id)}   ${change.headline}`,
      ...(change.note ? [`    ${printable(change.note)}`] : []),
    ]);
    return list.length > 0 && [bold(title), ...lines].join('\n');
  };
  const sections = [
    { title: 'No longer checked', notes: byReason(diff.noLongerChecked) },
    { title: 'Gaps of the new run', notes: diff.gaps.map((gap) => ({ text: describeGap(gap) })) },
  ];
  const totals = [
    `${diff.new.length} new`,
    `${diff.fixed.length} fixed`,
    diff.unseen.length > 0 && `${diff.unseen.length} not seen`,
    `${diff.unchanged.length} unchanged`,
  ];
  const blocks = [
    changes('New', diff.new, ({ severity }) => (severity === 'error' ? red('✗') : yellow('!'))),
    changes('Fixed', diff.fixed, () => green('✓')),
    changes('Not seen, but perhaps still there', diff.unseen, () => yellow('?')),
    ...sections.map((section) => section.notes.length > 0 && formatSection(section, style)),
    `Findings: ${totals.filter(Boolean).join(', ')}. ${count(diff.noLongerChecked.length, 'rule')} no longer checked.`,
  ];
  return inert(`${blocks.filter(Boolean).join('\n\n')}\n`);
}
