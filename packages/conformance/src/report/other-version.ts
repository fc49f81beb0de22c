import { UserError } from '@turnwise/files';
import type { NoteSection } from './notes.ts';
import type { OtherVersion } from './report.ts';
import { formatSection } from './terminal/notes.ts';
import { plain } from './terminal/style.ts';

/** What was seen, and the commands to run next. */
function describeOtherVersion({ api, signs }: OtherVersion): NoteSection {
  const lines = [
    ...signs,
    `If so, some failures are only the change of version. Get the vendor's current document, and run:`,
  ];
  const commands = [
    `turnwise drift --api ${api} DOCUMENT...`,
    `turnwise check --api ${api} --spec DOCUMENT... (and this run's other flags)`,
  ];
  return {
    title: `This looks like another version of ${api} than the built-in contract's`,
    notes: lines.map((text, index) => (index < signs.length ? { text } : { text, ids: commands })),
  };
}

export function versionSections({ otherVersions = [] }: { otherVersions?: OtherVersion[] }): NoteSection[] {
  return otherVersions.map(describeOtherVersion);
}

/** A run could not start, and what stopped it looks like another version. */
export class OtherVersionError extends UserError {
  readonly otherVersion: OtherVersion;
  /** What stopped the run, without the hint. */
  readonly reason: string;

  constructor(cause: Error, otherVersion: OtherVersion) {
    super(`${formatSection(describeOtherVersion(otherVersion), plain)}\n${cause.message}`, { cause });
    this.otherVersion = otherVersion;
    this.reason = cause.message;
  }
}
