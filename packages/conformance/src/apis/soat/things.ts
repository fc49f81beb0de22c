import type { JsonObject } from '../../contract/json.ts';
import type { Call } from '../../engine/exchange.ts';
import type { SoatTrial } from './types.ts';

/** The start of every request about one conversation or chat: whose it is, and its id in the path. */
export interface Place extends Call {
  tenant: number;
  path: Record<string, string>;
}

export interface Thing {
  id: string;
  at: Place;
}

export function newConversation(t: SoatTrial, tenant = 0, fields?: JsonObject, token?: string): Promise<Thing> {
  const make = async (): Promise<Thing> => {
    const { body } = await t.ok('createConversation', { tenant, token, body: { name: t.mark(), ...fields } });
    const id = t.present(body.id, 'id');
    return { id, at: { tenant, token, path: { conversation_id: id } } };
  };
  return tenant === 0 && !fields ? t.reuse('conversation', make) : make();
}

export async function newChat(t: SoatTrial, tenant = 0, fields: JsonObject = {}): Promise<Thing> {
  const given = {
    name: t.mark(),
    ...fields,
    ai_provider_id: fields.ai_provider_id ?? t.fixture('aiProviderId', tenant),
  };
  const { body } = await t.ok('createChat', { tenant, body: given });
  const id = t.present(body.id, 'id');
  return { id, at: { tenant, path: { chat_id: id } } };
}

/** Adds a user's message, and returns its document id. */
export async function newMessage(
  t: SoatTrial,
  { at }: Thing,
  message = 'Hello',
  fields: JsonObject = {},
): Promise<string> {
  const { body } = await t.ok('addConversationMessage', { ...at, body: { message, role: 'user', ...fields } });
  return t.present(body.document_id, 'document_id');
}

export function messageAt({ at }: Thing, id: string): Place {
  return { ...at, path: { ...at.path, document_id: id } };
}

/** An actor of the run's own. Actors cannot be deleted, so there is one for each tenant. */
export function madeActor(t: SoatTrial, tenant = 0): Promise<string> {
  return t.shared(`actor ${tenant}`, async () => {
    const { at } = await newChat(t, tenant);
    const { body } = await t.ok('createChatActor', { ...at, body: { name: t.mark() } });
    return t.present(body.id, 'id');
  });
}

export async function anyActor(t: SoatTrial, tenant = 0): Promise<string> {
  const { actorId, aiProviderId } = t.tenant(tenant);
  return actorId ?? (aiProviderId ? madeActor(t, tenant) : t.fixture('actorId', tenant));
}

export async function projectOf(t: SoatTrial, tenant = 0): Promise<string> {
  const discover = async (): Promise<string> => {
    const { body } = await t.ok('createConversation', { tenant, body: { name: t.mark() } });
    return body.project_id ?? t.fixture('projectId', tenant);
  };
  return t.tenant(tenant).projectId ?? t.shared(`project ${tenant}`, discover);
}
