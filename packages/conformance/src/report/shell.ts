import { UNPRINTABLE } from './wording.ts';

/** One word that bash and zsh read back as `text`, and that holds nothing that a terminal would act on. */
export function quote(text: string): string {
  if (/^[\w@%+:,./-][\w@%+=:,./-]*$/.test(text)) return text;
  const quoted = text.replaceAll("'", "'\\''").replace(UNPRINTABLE, (character) => {
    const bytes = [...new TextEncoder().encode(character)].map((byte) => `\\x${byte.toString(16).padStart(2, '0')}`);
    return `'$'${bytes.join('')}''`;
  });
  return `'${quoted}'`;
}

/** The value of a variable. If it is unset or empty, the command stops, and does not go to some other URL. */
export function expand(name: string): string {
  return `"\${${name}:?}"`;
}
