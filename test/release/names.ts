import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';

/** Each command, and each of its flags. */
function commandNames(listing: string): string[] {
  return listing.split('\n\n').flatMap((block) => {
    const [usage = '', ...lines] = block.split('\n');
    const command = usage.replace(/ [[<].*/, '');
    const flags = lines.flatMap((line) => line.match(/(?<= )--?[\w-]+/g) ?? []);
    return [command, ...flags.map((flag) => `${command} ${flag}`)];
  });
}

/** Each entry with its exports, and the members of all types. A member may move between types, as into a base. */
function packageNames(name: string, listing: string): string[] {
  const exported = listing.split(/^## /m).flatMap((section) => {
    const [entry = ''] = section.split('\n', 1);
    const names = [...section.matchAll(/^export (\w+)$/gm)].map(([, one]) => `${entry} ${one}`);
    return entry ? [entry, ...names] : [];
  });
  const members = [...listing.matchAll(/(?:^ {2}|[{;] )(?:readonly |static |get )*([a-zA-Z]\w*)\??[:(<]/gm)];
  return [...exported, ...members.map(([, member]) => `${name} .${member}`)];
}

/** Every name and flag in a folder of listings. */
export function namesIn(folder: string): string[] {
  const names = readdirSync(folder).flatMap((file) => {
    const [name, listing] = [basename(file, '.txt'), readFileSync(join(folder, file), 'utf8')];
    return name === 'command' ? commandNames(listing) : packageNames(name, listing);
  });
  return [...new Set(names)].sort();
}
