import type { NoteSection } from '../notes.ts';
import { printable } from '../wording.ts';
import type { Style } from './style.ts';

export function formatSection({ title, notes }: NoteSection, { colors }: Style): string {
  const lines = notes.flatMap(({ text, ids = [] }) => [`  ${text}`, ...ids.map((id) => `    ${id}`)]);
  return [colors.bold(title), ...lines.map(printable)].join('\n');
}
