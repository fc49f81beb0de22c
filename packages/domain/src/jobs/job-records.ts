import { type Collection, lockOf, type Reader, type Writer } from '../ports/store.ts';
import type { Queue } from './queue.ts';

export interface Job {
  id: string;
  queue: string;
  lane?: string;
  payload: unknown;
  attempts: number;
  notBefore: number;
  /** When it can be claimed. Unset while an earlier job holds its lane. */
  dueAt?: number;
}

const dueKey = (queue: string): string => `due/${queue}`;
const laneKey = (job: Job): string => `lane/${job.queue}/${job.lane}`;

// Only the head of a lane has a rank, so those behind it sort first, in the order added.
const jobs: Collection<Job> = {
  name: 'jobs',
  keys: (job) => [
    ...(job.dueAt === undefined ? [] : [dueKey(job.queue)]),
    ...(job.lane === undefined ? [] : [laneKey(job)]),
  ],
  rank: (job) => job.dueAt ?? Number.MIN_SAFE_INTEGER,
};

/** Claims, renewals and ends of a queue's jobs happen under this lock. */
export const queueLock = (queue: string): string => lockOf(jobs, queue);

export async function insertJob(db: Writer, job: Job): Promise<void> {
  const waits = job.lane !== undefined && (await firstInLane(db, job)) !== undefined;
  await db.put(jobs, waits ? job : { ...job, dueAt: job.notBefore });
}

export async function nextDueAt(db: Reader, queue: string): Promise<number | undefined> {
  const [next] = await db.find(jobs, { keys: [dueKey(queue)], limit: 1 });
  return next?.dueAt;
}

/** The payloads of a queue's jobs that have not ended, less those that wait in a lane. */
export async function storedPayloads<Payload>(db: Reader, { name }: Queue<Payload>): Promise<Payload[]> {
  return (await db.find(jobs, { keys: [dueKey(name)] })).map(({ payload }) => payload as Payload);
}

/** Takes due jobs. Each falls due again at `until`, in case its process dies. */
export async function claimJobs(db: Writer, queue: string, now: number, until: number, limit: number): Promise<Job[]> {
  const due = await db.find(jobs, { keys: [dueKey(queue)], maxRank: now, limit });
  const claimed = due.map((job) => ({ ...job, attempts: job.attempts + 1, dueAt: until }));
  for (const job of claimed) await db.put(jobs, job);
  return claimed;
}

/** Makes every job that has been claimed due now. Only for a store whose other users are known to be gone. */
export async function releaseJobs(db: Writer, now: number): Promise<void> {
  for (const job of await db.all(jobs)) if (job.attempts > 0) await db.put(jobs, { ...job, dueAt: now });
}

export async function postponeJob(db: Writer, job: Job, dueAt: number): Promise<void> {
  if (await stillClaimed(db, job)) await db.put(jobs, { ...job, dueAt });
}

export async function endJob(db: Writer, job: Job): Promise<void> {
  if (!(await stillClaimed(db, job))) return;
  await db.delete(jobs, job.id);
  const next = job.lane === undefined ? undefined : await firstInLane(db, job);
  if (next) await db.put(jobs, { ...next, dueAt: next.notBefore });
}

async function firstInLane(db: Writer, job: Job): Promise<Job | undefined> {
  await db.lock(lockOf(jobs, laneKey(job)));
  const [first] = await db.find(jobs, { keys: [laneKey(job)], limit: 1 });
  return first;
}

const stillClaimed = async (db: Reader, job: Job): Promise<boolean> =>
  (await db.get(jobs, job.id))?.attempts === job.attempts;
