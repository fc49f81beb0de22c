import { UserError, writeFileAtomic } from '@turnwise/files';
import { apiNames, toApiName } from '../config/api-names.ts';
import { contractDocument } from '../contract/documents.ts';
import { Document } from '../drift/document.ts';
import { findDrift } from '../drift/find-drift.ts';
import { formatDrift } from '../drift/format-drift.ts';
import { readDocuments } from '../drift/read-documents.ts';
import { vendorProse } from '../generated/vendor-prose.ts';

export interface DriftFlags {
  api: string;
  json?: boolean;
  writeProse?: string;
}

export async function driftAction(files: string[], options: DriftFlags): Promise<void> {
  const api = toApiName(options.api);
  const contract = (name: string): Document => new Document(`the ${name} contract`, contractDocument(name));
  const documents = await readDocuments(files, api, new Map(apiNames.map((name) => [name, contract(name)])));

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
