import colors from 'picocolors';
import type { Outcome } from './accept.ts';
import type { Change, Difference } from './find-drift.ts';

const WARNINGS_SHOWN = 25;
const OPERATIONS_SHOWN = 20;

/** The result for a terminal. `newer` and `older` name the two sides. */
export function formatDrift(newer: string, older: string, outcome: Outcome): string {
  const { compared, differences, warnings, skipped, notGiven, accepted, stale } = outcome;
  const formatChange = (mark: string, { subject, change, operations }: Change): string => {
    const isAll =
      compared > 1 && operations.length === compared && skipped.length === 0 && !subject.startsWith('operation ');
    const where = isAll ? 'every operation' : list(operations);
    return `${mark} ${printable(`${subject}: ${change}`)}${where && `\n    ${colors.dim(`in ${where}`)}`}`;
  };
  const formatDifference = (difference: Difference): string => {
    const { breaking, breaks, operations } = difference;
    const verdict = breaks.length < operations.length ? `breaks clients of ${list(breaks)}` : 'breaks clients';
    return formatChange(colors.red('✗'), difference) + (breaking ? `\n    ${colors.red(verdict)}` : '');
  };
  const breaking = differences.filter((difference) => difference.breaking).length;
  const hidden = warnings.length - WARNINGS_SHOWN;
  const verdict = differences.length > 0 ? count(differences.length, 'wire difference') : 'no wire difference';
  const sections = [
    differences.map(formatDifference),
    skipped.map((flaw) => formatChange(colors.red('?'), flaw)),
    warnings.slice(0, WARNINGS_SHOWN).map((change) => formatChange(colors.yellow('!'), change)),
    hidden > 0 ? [`…and ${count(hidden, 'more warning')}. Add --json to see all.`] : [],
    notGiven.map(
      ({ file, operations }) =>
        `${colors.yellow('!')} Not compared: ${operations.join(', ')}.\n` +
        `    The vendor describes these in another document (${file}). Give that file too.`,
    ),
    stale.map(
      ({ subject, change }) => `${colors.yellow('!')} Accepted, but not found: ${printable(`${subject}: ${change}`)}`,
    ),
    [
      printable(`${newer}: ${verdict} from ${older}, with ${count(compared, 'operation')} compared.`),
      ...(differences.length > 0 ? [`${breaking || 'None'} ${breaking > 1 ? 'break' : 'breaks'} a client.`] : []),
      ...(compared === 0 && skipped.length === 0 && differences.length > 0
        ? [printable(`None of its paths is covered by ${older}. Are these two versions of one API?`)]
        : []),
      ...(skipped.length > 0 ? [`${count(skipped.length, 'flaw')} kept operations from being compared.`] : []),
      ...(accepted.length > 0 ? [`${count(accepted.length, 'known difference')} accepted.`] : []),
      ...(warnings.length > 0 ? [`${count(warnings.length, 'warning')}. Prose holds promises too, so read it.`] : []),
    ],
  ];
  const filled = sections.filter((lines) => lines.length > 0);
  return `${filled.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}

function list(operations: string[]): string {
  const hidden = operations.length - OPERATIONS_SHOWN;
  return printable(operations.slice(0, OPERATIONS_SHOWN).join(', ')) + (hidden > 0 ? ` and ${hidden} more` : '');
}

function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}

/** Names come from someone else's file, and must not steer the terminal. */
function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}
