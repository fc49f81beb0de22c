import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

/** What code in a folder imports a part of Turnwise as. `undefined` if neither of its two packages is installed. */
export function findPackage(part: 'sdk' | 'server', folder: string): string | undefined {
  for (let above = resolve(folder); ; above = dirname(above)) {
    if (existsSync(join(above, 'node_modules/@turnwise', part))) return `@turnwise/${part}`;
    if (existsSync(join(above, 'node_modules/turnwise'))) return `turnwise/${part}`;
    if (above === dirname(above)) return undefined;
  }
}
