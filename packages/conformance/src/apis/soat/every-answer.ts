import { isObject, valueAt } from '../../contract/json.ts';
import type { Api } from '../../engine/api.ts';
import type { Exchange } from '../../engine/exchange.ts';
import { timeOf } from '../../engine/expectation.ts';
import { clockSlackMs } from '../../engine/update-time.ts';
import { state } from './rules.ts';
import type { Soat, SoatTrial } from './types.ts';

/** What one trial has been told. A finding's steps are its trial's, so they show both answers that disagree. */
interface Told {
  ids: Set<string>;
  updates: Map<string, { time: unknown; answeredAt: number }>;
}

const told = new WeakMap<SoatTrial, Told>();

/** Where each operation answers with a new id. An actor's is not here, since its external_id may find an older one. */
const newIds: Record<string, string[][]> = {
  createConversation: [['id']],
  createChat: [['id']],
  addConversationMessage: [['document_id']],
  generateConversationMessage: [['generation_id'], ['message', 'document_id']],
};

const records = ['createConversation', 'getConversation', 'updateConversation', 'createChat', 'getChat'];

export const everyAnswer: Api<Soat>['everyAnswer'] = {
  rules: [state.freshIds, state.updatedAt],
  check(t, exchange) {
    if (!exchange.ok || exchange.call.invalid) return;
    const known = told.get(t) ?? { ids: new Set(), updates: new Map() };
    told.set(t, known);
    checkIds(t, exchange, known);
    if (records.includes(exchange.operation.id)) checkTimes(t, exchange, known);
  },
};

function checkIds(t: SoatTrial, { body, call, operation: { id: operation } }: Exchange, { ids }: Told): void {
  for (const path of newIds[operation] ?? []) {
    const id = valueAt(body, path);
    if (typeof id !== 'string') continue;
    // Each tenant, and each kind of thing, may count for itself.
    const key = JSON.stringify([call.tenant ?? 0, valueAt(body, ['project_id']), operation, path, id]);
    const message = `${operation} gave the same ${path.at(-1)} twice.`;
    t.check(state.freshIds, !ids.has(key), { message, received: id, operation });
    ids.add(key);
  }
}

function checkTimes(t: SoatTrial, { body, operation, startedAt, endedAt }: Exchange, { updates }: Told): void {
  if (!isObject(body) || typeof body.id !== 'string' || typeof body.updated_at !== 'string') return;
  const { id, created_at: created, updated_at: updated } = body;
  const key = `${operation.id.endsWith('Chat')} ${id}`;
  const last = updates.get(key);
  // Answers to requests that overlap may come in either order.
  const bounds = [created, last && last.answeredAt <= startedAt ? last.time : undefined];
  const later = bounds.find((time) => timeOf(time) - timeOf(updated) > clockSlackMs);
  t.check(state.updatedAt, later === undefined, {
    message: later === created ? 'updated_at is before created_at.' : 'updated_at has gone back.',
    expected: `${later} or later`,
    received: updated,
    operation: operation.id,
  });
  updates.set(key, { time: updated, answeredAt: endedAt });
}
