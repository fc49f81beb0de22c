import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { velents } from '../../src/apis/velents/index.ts';
import { storeBatch } from '../../src/apis/velents/outbound/batches.ts';
import { saveWebhook } from '../../src/apis/velents/outbound/webhook.ts';
import {
  createMemoryStore,
  createRuntime,
  createScriptedModel,
  deriveKeys,
  seededIds,
  silentLog,
  systemClock,
} from '../../src/index.ts';

beforeEach(() => void vi.useFakeTimers({ now: 0 }));
afterEach(() => void vi.useRealTimers());

async function runBatch(rows: number, statusFor: (type: string) => number) {
  const sent: { type: string; at: number }[] = [];
  const send = async ({ body = '' }) => {
    const { type } = JSON.parse(body).event;
    sent.push({ type, at: Date.now() });
    return { status: statusFor(type), body: '' };
  };
  const base = { store: createMemoryStore(), clock: systemClock, ids: seededIds(1), keys: deriveKeys('test') };
  const ports = { ...base, outbound: { send }, model: createScriptedModel(base), log: silentLog, timeScale: 1 };
  const { services, idle } = createRuntime(ports, velents.queues!);
  await base.store.write('test', async (db) => {
    const webhook = await saveWebhook(db, services, '1', { link: 'https://hook.example.test' });
    const contacts = Array(rows).fill({ phone: '+12025550143', values: {} });
    await storeBatch(
      db,
      services,
      { tenantId: '1', agent: { id: 1, public: 'a' }, medium: 'voice', webhook },
      contacts,
    );
  });
  await idle();
  return sent;
}

test('a batch runs to its end without a timer', async () => {
  const sent = await runBatch(30, () => 204);
  expect(sent.filter(({ type }) => type === 'onEnded')).toHaveLength(30);
  expect(vi.getTimerCount()).toBe(0);
});

test('the wait doubles, and after twelve attempts the next event goes', async () => {
  const sent = await runBatch(1, (type) => (type === 'onStarted' ? 500 : 200));
  await vi.runAllTimersAsync();
  const waits = sent.slice(1, 12).map(({ at }, index) => Math.round((at - sent[index]!.at) / 1000));
  expect(waits).toEqual([2, 4, 8, 16, 32, 64, 128, 256, 512, 1024, 2048]);
  expect(sent.findIndex(({ type }) => type !== 'onStarted')).toBe(12);
  expect(sent.at(-1)?.type).toBe('onEnded');
});
