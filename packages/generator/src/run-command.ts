import { UserError } from '@turnwise/files';
import { type Api, loadApi } from '@turnwise/openapi';
import { findPackage } from './find-packages.ts';
import { useOwnTypeScript } from './own-typescript.ts';
import { refuseForeignFiles, staleFiles, writeFiles } from './write-files.ts';

export interface GenerateFlags {
  spec: string[];
  out: string;
  name?: string;
  header?: string[];
  check?: boolean;
}

/** Gives the exit code. */
export async function runCommand({ spec, out, name: given, header = [], check }: GenerateFlags): Promise<number> {
  if (!out) throw new UserError('--out is empty. Name a folder, such as src/api.');
  const api = await loadApi(spec, { headers: Object.fromEntries(header.map(readHeader)) });
  for (const note of notesOn(api)) console.error(printable(note));
  if (api.operations.length === 0) {
    throw new UserError('The document has no operation that can be read, so nothing was written. Check its "paths".');
  }

  const name = toName(given ?? api.title);
  const [sdk, server] = [findPackage('sdk', out), findPackage('server', out)];
  useOwnTypeScript();
  const { generate } = await import('./generate.ts');
  const files = await generate(api, {
    name,
    packages: { sdk: sdk ?? 'turnwise/sdk', server: server ?? 'turnwise/server' },
  });

  if (check) {
    const stale = await staleFiles(out, files);
    console.log(
      stale.length > 0
        ? `Out of date in ${out}: ${stale.join(', ')}. Run the same command without --check.`
        : `${out} is up to date.`,
    );
    return stale.length > 0 ? 1 : 0;
  }
  await refuseForeignFiles(out, files);
  await writeFiles(out, files);
  const count = `${api.operations.length} operation${api.operations.length === 1 ? '' : 's'}`;
  const skipped = api.skipped.length > 0 ? `, and ${api.skipped.length} skipped` : '';
  console.log(`Wrote ${Object.keys(files).join(', ')} to ${out}: ${count} of ${name}${skipped}.`);
  if (!sdk && !server)
    console.error('These files import the package turnwise, which that project lacks. Install it there.');
  return 0;
}

/** No message here quotes the header, since it may be a credential. */
function readHeader(text: string): [string, string] {
  const [, name, value] = /^\s*([\w!#$%&'*+.^`|~-]+):\s*([ -~]*?)\s*$/.exec(text) ?? [];
  if (!name || !value) throw new UserError("--header must be 'Name: value', in ASCII and on one line.");
  return [name.toLowerCase(), value];
}

function notesOn({ skipped, operations }: Api): string[] {
  const withBody = operations.filter(({ method, body }) => body?.required && (method === 'GET' || method === 'HEAD'));
  return [
    ...skipped.map(({ source, method, path, reason }) => `Skipped ${method} ${path} of ${source}. ${reason}`),
    ...withBody.map(
      ({ method, path }) => `The client sends ${method} ${path} without its body, since fetch allows none.`,
    ),
  ];
}

function toName(title: string): string {
  const words = title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? ['api'];
  return words.join('-').slice(0, 60).replace(/-$/, '');
}

/** A document's text must not steer the terminal. */
const printable = (text: string): string => text.replace(/\p{Cc}+/gu, ' ');
