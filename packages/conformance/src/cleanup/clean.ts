import { rm } from 'node:fs/promises';
import { writeFileAtomic } from '@turnwise/files';
import type { Config } from '../config/schema.ts';
import type { Api } from '../engine/api.ts';
import { Session } from '../engine/session.ts';
import { socketTransport } from '../http/transport.ts';
import { startListeners } from '../listeners/listeners.ts';
import type { Leftover } from '../report/report.ts';
import { targetOf } from '../run/sessions.ts';
import { toText } from './journal.ts';
import type { Header, Line } from './journal-format.ts';
import { changedTenants } from './run-identity.ts';

export interface Cleaned {
  /** How many things were removed or closed, by kind. */
  undone: Record<string, number>;
  leftovers: Leftover[];
  sideEffects: Record<string, number>;
  /** Whether nothing is left that another try could remove. The journal has then been deleted. */
  finished: boolean;
}

/** Finishes the clean-up of the run that wrote a journal. It is safe to cut off, and to run again. */
export async function cleanJournal(
  file: string,
  header: Header,
  lines: Line[],
  config: Config,
  api: Api,
): Promise<Cleaned> {
  const target = targetOf(config, api);
  const transport = socketTransport(config.network);
  const listeners = await startListeners();
  const session = new Session({ api, target, limits: config.limits, transport, listeners });
  const { ledger, tokens, client, budget } = session;
  try {
    ledger.restore(lines, changedTenants(header, target));
    await tokens.start();
    await ledger.cleanUp(client);
  } finally {
    budget.close();
    await transport.close();
  }
  const rest = ledger.unfinished();
  if (rest.length > 0) await writeFileAtomic(file, toText([header, ...rest, { event: 'end' }]));
  else await rm(file, { force: true });
  const finished = rest.length === 0;
  return { undone: ledger.undone, leftovers: ledger.leftovers(), sideEffects: ledger.sideEffects(), finished };
}
