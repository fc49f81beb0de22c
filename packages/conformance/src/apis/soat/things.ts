import { type JsonObject, type OperationName, type RuleContext, values } from '../../packs/authoring.ts';

export type Context = RuleContext<'soat'>;
export type Operation = OperationName<'soat'>;

/** A conversation or a chat. `at` is the start of every request about it: whose it is, and its id in the path. */
export interface Thing<Kind extends string = string> {
  id: string;
  at: { tenant: number; token?: string; path: Record<`${Kind}_id`, string> };
}

export const thingOf = <Kind extends string>(kind: Kind, id: string, tenant: number, token?: string) =>
  ({ id, at: { tenant, token, path: { [`${kind}_id`]: id } } }) as Thing<Kind>;

/** For a promise that each operation keeps or breaks by itself. */
export const everywhere = { pointer: '#/paths', perOperation: true };

/** For a rule whose texts are free. One case has every piece of text that is often damaged. */
export const withAnyText = { given: { text: values.denseText }, cases: 1 };

export const hello = { message: 'Hello', role: 'user' } as const;
export const sayHello = [{ role: 'user' as const, content: 'Say hello.' }];

/** With `fields`, even none, it is made just now. */
export async function newConversation(t: Context, tenant = 0, fields?: JsonObject, token?: string) {
  const spare = tenant === 0 && !fields ? await t.run.spare('conversation') : undefined;
  const id =
    spare?.conversation_id ??
    (await t.api.createConversation({ tenant, token, body: { name: t.unique(), ...fields } })).id;
  return thingOf('conversation', t.present(id, 'id'), tenant, token);
}

export async function newChat(t: Context, tenant = 0, fields = {}, provider = t.fixture('aiProviderId', tenant)) {
  const { id } = await t.api.createChat({ tenant, body: { name: t.unique(), ...fields, ai_provider_id: provider } });
  return thingOf('chat', t.present(id, 'id'), tenant);
}

/** Adds a user's message, and gives its document id. */
export async function newMessage(t: Context, { at }: Thing<'conversation'>, message = 'Hello', fields = {}) {
  const added = await t.api.addConversationMessage({ ...at, body: { message, role: 'user', ...fields } });
  return t.present(added.document_id, 'document_id');
}

export const messageAt = ({ at }: Thing<'conversation'>, id: string) => ({
  ...at,
  path: { ...at.path, document_id: id },
});

export const positionOf = ({ position }: { position?: unknown }) =>
  typeof position === 'number' ? position : undefined;

export const byPosition = <Row extends { position?: unknown }>(rows: Row[]): Row[] =>
  rows.toSorted((a, b) => Number(positionOf(a)) - Number(positionOf(b)) || 0);

/** An actor of the run's own. Actors cannot be deleted, so there is one for each tenant. */
export function madeActor(t: Context, tenant = 0): Promise<string> {
  return t.run.once(`actor ${tenant}`, async () => {
    const { at } = await newChat(t, tenant);
    return t.present((await t.api.createChatActor({ ...at, body: { name: t.unique() } })).id, 'id');
  });
}

export async function anyActor(t: Context, tenant = 0): Promise<string> {
  const { actorId, aiProviderId } = t.tenant(tenant);
  return actorId ?? (aiProviderId ? madeActor(t, tenant) : t.fixture('actorId', tenant));
}

/** Without the fixture, the key's project is where the run's first conversation went. */
export async function projectOf(t: Context, tenant = 0): Promise<string> {
  const discover = async () =>
    (await t.api.createConversation({ tenant, body: { name: t.unique() } })).project_id ??
    t.fixture('projectId', tenant);
  return t.tenant(tenant).projectId ?? t.run.once(`project ${tenant}`, discover);
}
