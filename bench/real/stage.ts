import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import type { Loose } from '../faults/fault.ts';
import { freePort } from '../free-port.ts';
import { type Counts, startCountingProxy } from './counting-proxy.ts';
import { startDeadEnd } from './dead-end.ts';
import { operationsOf } from './operations.ts';
import { callAs, compare, type Damage, type Reading, type Snapshot, takeSnapshot } from './planted/readings.ts';
import type { Subject } from './subjects.ts';

const SETTLE_MS = 2000;
const SETTLE_TRIES = 10;

/** What was seen of a run from outside the tool. */
export interface Observation extends Counts, Damage {
  /** The operations that are not excluded. */
  operations: string[];
  /** What the server tried to fetch from elsewhere. */
  callsOut: string[];
}

/** A fresh server with planted data, behind the counting proxy. */
export interface Stage {
  subject: Subject;
  /** The proxy, with the base path. */
  url: string;
  document: Loose;
  documentFile: string;
  authorization: string;
  otherAuthorization?: string;
  isExcluded(operation: string): boolean;
  /** What the proxy has counted so far. */
  counts: Counts;
  observe(): Promise<Observation>;
  close(): Promise<void>;
}

/** A server finishes some writes in the background, and what those change must not be laid to a tool. */
async function settledSnapshot(readings: Reading[]): Promise<Snapshot> {
  let last = await takeSnapshot(readings);
  for (let tries = 1; ; tries++) {
    await delay(SETTLE_MS);
    const next = await takeSnapshot(readings);
    const { changes, leftovers } = compare(readings, last, next);
    const moving = [...changes, ...leftovers];
    if (moving.length === 0) return next;
    if (tries === SETTLE_TRIES) throw new Error(`The planted data does not come to rest:\n${moving.join('\n')}`);
    last = next;
  }
}

/** Saves the server's document in the folder `out`. */
export async function setStage(subject: Subject, out: string): Promise<Stage> {
  const { name, basePath, exclude } = subject;
  const port = await freePort();
  const publicOrigin = `http://127.0.0.1:${port}`;
  const deadEnd = await startDeadEnd();
  const { spec, authorization, otherAuthorization, stop } = await subject.start({
    publicOrigin,
    variables: deadEnd.variables,
  });
  try {
    const upstream = new URL(spec).origin;
    const document = await callAs(spec, authorization)('GET', '');
    const documentFile = join(out, `${name}.document.json`);
    writeFileSync(documentFile, JSON.stringify(document));

    const isExcluded = (operation: string): boolean => exclude.some((pattern) => new RegExp(pattern).test(operation));
    const all = operationsOf(document);
    const operations = all.filter((operation) => !isExcluded(operation));
    if (operations.length !== subject.operations) {
      throw new Error(`${name} has ${operations.length} operations, not ${subject.operations}. Is it another version?`);
    }

    const as = (user = authorization) => callAs(upstream + basePath, user);
    const readings = await subject.plant(as(authorization), as(otherAuthorization));
    const before = await settledSnapshot(readings);
    const proxy = await startCountingProxy({ port, upstream, basePath, operations: all, isExcluded });
    return {
      subject,
      url: publicOrigin + basePath,
      document,
      documentFile,
      authorization,
      otherAuthorization,
      isExcluded,
      counts: proxy.counts,
      async observe() {
        await delay(SETTLE_MS);
        const damage = compare(readings, before, await takeSnapshot(readings));
        return { operations, ...proxy.counts, ...damage, callsOut: deadEnd.calls };
      },
      async close() {
        proxy.close();
        deadEnd.close();
        await stop();
      },
    };
  } catch (error) {
    await stop();
    throw error;
  }
}
