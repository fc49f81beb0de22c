import { UserError, writeFileAtomic } from '@turnwise/files';
import { apiNames, toApiName } from '../config/api-names.ts';
import { contractDocument } from '../contract/documents.ts';
import { accept, readAccepted, writeAccepted } from '../drift/accept.ts';
import { Document } from '../drift/document.ts';
import { type Drift, findDrift } from '../drift/find-drift.ts';
import { formatDrift } from '../drift/format-drift.ts';
import type { ProseRecord } from '../drift/prose-record.ts';
import { readDocuments, refuseStrangers } from '../drift/read-documents.ts';
import { vendorProse } from '../generated/vendor-prose.ts';

export interface DriftFlags {
  api?: string;
  from?: string[];
  to?: string[];
  accept?: string;
  writeAccept?: string;
  failOn: 'any' | 'breaking';
  json?: boolean;
  writeProse?: string;
}

interface Comparison {
  drift: Drift;
  record: ProseRecord;
  /** What was compared, for the JSON and for the text. */
  heading: { api: string } | { from: string[]; to: string[] };
  names: [newer: string, older: string];
}

const USAGE = 'Use "drift --from OLD --to NEW" for any two documents, or "drift --api NAME FILE" for a built-in API.';

export async function driftAction(files: string[], flags: DriftFlags): Promise<void> {
  let known = flags.accept ? await readAccepted(flags.accept) : [];
  const { drift, record, heading, names } = await compare(files, flags);
  if (flags.writeAccept) known = await writeAccepted(flags.writeAccept, drift, known);
  const outcome = accept(drift, known);
  process.stdout.write(
    flags.json ? `${JSON.stringify({ ...heading, ...outcome }, null, 2)}\n` : formatDrift(...names, outcome),
  );
  if (outcome.differences.some(({ breaking }) => breaking || flags.failOn === 'any')) process.exitCode = 1;
  else if (outcome.skipped.length > 0) process.exitCode = 2;
  if (!flags.writeProse) return;

  if (drift.differences.length > 0) {
    throw new UserError(`${flags.writeProse} was not written. Give every document, and make the contract agree first.`);
  }
  await writeFileAtomic(flags.writeProse, `${JSON.stringify(record, null, 2)}\n`);
}

function compare(files: string[], { api, from, to = [], writeProse }: DriftFlags): Promise<Comparison> {
  if (api !== undefined) {
    if (files.length + to.length === 0) throw new UserError(`The vendor's document is missing. ${USAGE}`);
    return compareWithContract(toApiName(api), [...files, ...to], writeProse !== undefined);
  }
  if (!from) throw new UserError(`There is nothing to compare with: give --from or --api. ${USAGE}`);
  if (to.length === 0) throw new UserError(`--from needs --to. ${USAGE}`);
  if (files.length > 0) throw new UserError(`${files[0]} follows neither --from nor --to. Put it after one of them.`);
  return compareDocuments(from, to);
}

async function compareDocuments(from: string[], to: string[]): Promise<Comparison> {
  const [older, newer] = [await readDocuments(from), await readDocuments(to)];
  const heading = { from: older.map(({ file }) => file), to: newer.map(({ file }) => file) };
  return { ...findDrift(older, newer), heading, names: [heading.to.join(', '), heading.from.join(', ')] };
}

async function compareWithContract(api: string, files: string[], isNewRecord: boolean): Promise<Comparison> {
  const contract = (name: string): Document => new Document(`the ${name} contract`, contractDocument(name));
  const documents = await readDocuments(files);
  refuseStrangers(documents, api, new Map(apiNames.map((name) => [name, contract(name)])));

  // A new record starts from nothing, so that a document which is left out shows as a difference.
  const found = findDrift([contract(api)], documents, isNewRecord ? {} : JSON.parse(vendorProse[api] ?? '{}'));
  const [flaw] = found.drift.skipped;
  if (flaw) throw new UserError(flaw.change);
  return { ...found, heading: { api }, names: [api, 'the contract'] };
}
