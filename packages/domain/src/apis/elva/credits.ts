import { type Owned, ofTenant, ownedCollection } from '../../directory/owned.ts';
import { Refusal } from '../../http/refusal.ts';
import { type Collection, lockOf, type Reader, type Writer } from '../../ports/store.ts';
import type { Ports } from '../../services.ts';
import { CLAIM_MS, heartbeat } from '../../store/heartbeat.ts';

const TURN_PRICE = 1;

const accounts: Collection<{ id: string; balance: number }> = { name: 'elva/accounts' };
const holds = ownedCollection<Owned & { expiresAt: number }>('elva/holds', { rank: (hold) => hold.expiresAt });

/** A company's credits, those that running turns will spend included. */
export async function readCredits(db: Reader, companyId: string): Promise<number> {
  return (await db.get(accounts, companyId))?.balance ?? 0;
}

export async function setCredits(db: Writer, companyId: string, balance: number): Promise<void> {
  await db.lock(lockOf(accounts, companyId));
  await db.put(accounts, { id: companyId, balance });
}

/** Resolves to the new balance. A negative amount takes credits away, down to zero. */
export async function addCredits(db: Writer, companyId: string, amount: number): Promise<number> {
  await db.lock(lockOf(accounts, companyId));
  const balance = Math.max(0, (await readCredits(db, companyId)) + amount);
  await db.put(accounts, { id: companyId, balance });
  return balance;
}

export interface CreditHold {
  /** Pays for the turn, in the transaction that stores it. */
  spend(db: Writer): Promise<void>;
  /** Gives back what was not spent. It never throws: a hold that cannot be released runs out. */
  release(): Promise<void>;
}

/**
 * Sets the price of a turn aside, or refuses with 402, so that turns at once cannot spend the same credit.
 * The balance is untouched until `spend`, so a process that dies costs nothing.
 */
export async function holdCredits(
  ports: Pick<Ports, 'store' | 'clock' | 'ids' | 'log'>,
  companyId: string,
): Promise<CreditHold> {
  const { store, clock, ids, log } = ports;
  const lock = lockOf(accounts, companyId);
  const hold = { id: ids.hex(24), tenantId: companyId, createdAt: clock.now() };
  const extend = (db: Writer) => db.put(holds, { ...hold, expiresAt: clock.now() + CLAIM_MS });

  await store.write(lock, async (db) => {
    await requireFreeCredits(db, companyId, clock.now());
    await extend(db);
  });

  const stop = heartbeat(ports, () =>
    store.write(lock, async (db) => {
      if (await db.get(holds, hold.id)) await extend(db);
    }),
  );
  let held = true;
  return {
    async spend(db) {
      await db.lock(lock);
      // A process that stalled has lost its hold, and another turn may have the credit.
      if (!(await db.get(holds, hold.id))) await requireFreeCredits(db, companyId, clock.now());
      await addCredits(db, companyId, -TURN_PRICE);
      await db.delete(holds, hold.id);
      db.afterCommit(() => {
        held = false;
      });
    },
    async release() {
      stop();
      if (!held) return;
      held = false;
      await store
        .write(lock, (db) => db.delete(holds, hold.id))
        .catch((err) => log.warn({ err }, 'A hold on credits could not be released.'));
    },
  };
}

/** Hold the account's lock. */
async function requireFreeCredits(db: Writer, companyId: string, now: number): Promise<void> {
  const keys = [ofTenant(companyId)];
  for (const { id } of await db.find(holds, { keys, maxRank: now })) await db.delete(holds, id);
  const free = (await readCredits(db, companyId)) - TURN_PRICE * (await db.count(holds, { keys }));
  if (free < TURN_PRICE) {
    const details = { minCredits: TURN_PRICE, totalBalance: Math.max(0, free) };
    throw new Refusal(402, 'The company has too few credits for a turn. Add credits, then send it again.', {
      details,
    });
  }
}
