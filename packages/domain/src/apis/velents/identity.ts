import { agentOf, type Handler, tenantOf } from './caller.ts';
import { csvLine } from './csv.ts';

export const getAgent: Handler<'getAgent'> = async (_input, { store, caller }) => {
  const { id, publicName, name, channelIds } = await store.read((db) => agentOf(db, caller));
  return { status: 200, body: { data: { id: Number(id), public: publicName, name, channel_ids: channelIds } } };
};

export const getAgentValues: Handler<'getAgentValues'> = async (_input, { store, caller }) => {
  const { valueKeys } = await store.read((db) => agentOf(db, caller));
  return { status: 200, body: { data: valueKeys } };
};

export const getBatchTemplate: Handler<'getBatchTemplate'> = async (_input, { store, caller }) => {
  const { valueKeys } = await store.read((db) => agentOf(db, caller));
  const headers = { 'content-disposition': 'attachment; filename="batch-template.csv"' };
  return { status: 200, headers, body: csvLine(['phone', ...valueKeys]) };
};

export const getTenant: Handler<'getTenant'> = async (_input, { store, caller }) => {
  const { id, name, subdomain } = await store.read((db) => tenantOf(db, caller));
  return { status: 200, body: { data: { id: Number(id), name, subdomain, abilities: caller.abilities ?? [] } } };
};
