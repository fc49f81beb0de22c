import { suggest, UserError, writeFileAtomic } from '@turnwise/files';
import { Command } from 'commander';
import { contractDocument } from '../contract/documents.ts';
import { vendorProse } from '../generated/vendor-prose.ts';
import { Document } from './document.ts';
import { findDrift } from './find-drift.ts';
import { formatDrift } from './format-drift.ts';
import { readDocuments } from './read-documents.ts';

interface DriftOptions {
  api: string;
  json?: boolean;
  writeProse?: string;
}

const apis = Object.keys(vendorProse);

const HELP = `
Example:
  turnwise drift --api soat soat-conversations.yaml soat-chats.yaml

Exit codes: 0 nothing changed on the wire, 1 something did, 2 could not compare.
Changed prose is a warning, and leaves the exit code at 0.`;

/** `turnwise drift`: lists what a vendor's OpenAPI document says differently from the contract. */
export function driftCommand(): Command {
  return new Command('drift')
    .description("List what a vendor's OpenAPI document says differently from the contract")
    .argument('<file...>', "the vendor's documents for this API, as YAML or JSON")
    .requiredOption('--api <name>', `the API: ${apis.join(', ')}`)
    .option('--json', 'print the result as JSON')
    .option('--write-prose <file>', "for maintainers: record hashes of the documents' prose in this file")
    .addHelpText('after', HELP)
    .action(runDrift);
}

async function runDrift(files: string[], options: DriftOptions): Promise<void> {
  const api = options.api.toLowerCase();
  if (!apis.includes(api)) throw new UserError(`There is no API called "${options.api}". ${suggest(api, apis)}`);
  const contract = (name: string): Document => new Document(`the ${name} contract`, contractDocument(name));
  const documents = await readDocuments(files, api, new Map(apis.map((name) => [name, contract(name)])));

  // A new record starts from nothing, so that a document which is left out shows as a difference.
  const recorded = options.writeProse ? {} : JSON.parse(vendorProse[api] ?? '{}');
  const { drift, record } = findDrift(contract(api), documents, recorded);
  process.stdout.write(options.json ? `${JSON.stringify({ api, ...drift }, null, 2)}\n` : formatDrift(api, drift));
  if (drift.differences.length > 0) process.exitCode = 1;
  if (!options.writeProse) return;

  if (drift.differences.length > 0) {
    throw new UserError(
      `${options.writeProse} was not written. Give every document, and make the contract agree first.`,
    );
  }
  await writeFileAtomic(options.writeProse, `${JSON.stringify(record, null, 2)}\n`);
}
