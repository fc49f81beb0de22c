import colors from 'picocolors';
import type { Change, Drift } from './find-drift.ts';

const WARNINGS_SHOWN = 25;

/** The result for a terminal. */
export function formatDrift(api: string, { compared, differences, warnings, notGiven }: Drift): string {
  const formatChange = (mark: string, { subject, change, operations }: Change): string => {
    const where = compared > 1 && operations.length >= compared ? 'every operation' : operations.join(', ');
    return `${mark} ${printable(`${subject}: ${change}`)}${where && `\n    ${colors.dim(printable(`in ${where}`))}`}`;
  };
  const hidden = warnings.length - WARNINGS_SHOWN;
  const verdict = differences.length > 0 ? count(differences.length, 'wire difference') : 'no wire difference';
  const sections = [
    differences.map((change) => formatChange(colors.red('✗'), change)),
    warnings.slice(0, WARNINGS_SHOWN).map((change) => formatChange(colors.yellow('!'), change)),
    hidden > 0 ? [`…and ${count(hidden, 'more warning')}. Add --json to see all.`] : [],
    notGiven.map(
      ({ file, operations }) =>
        `${colors.yellow('!')} Not compared: ${operations.join(', ')}.\n` +
        `    The vendor describes these in another document (${file}). Give that file too.`,
    ),
    [
      `${api}: ${verdict} from the contract, with ${count(compared, 'operation')} compared.`,
      ...(warnings.length > 0 ? [`${count(warnings.length, 'warning')}. Prose holds promises too, so read it.`] : []),
    ],
  ];
  const filled = sections.filter((lines) => lines.length > 0);
  return `${filled.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}

function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? '' : 's'}`;
}

/** Names come from someone else's file, and must not steer the terminal. */
function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, '0')}`);
}
