import { readDocuments } from '@turnwise/openapi';
import { operationOf } from '../../src/contract/contract.ts';
import { toContract } from '../../src/contract/to-contract.ts';
import type { Call, Exchange } from '../../src/engine/exchange.ts';
import { buildModel } from '../../src/resources/model.ts';
import type { Model } from '../../src/resources/resource.ts';
import type { Permissions } from '../../src/resources/safety.ts';

export interface Sketch {
  body?: object;
  answer?: object;
  statuses?: number[];
}

export const text = { type: 'string' };
export const integer = { type: 'integer' };
export const object = (properties: object, required: string[] = []) => ({ type: 'object', properties, required });
export const listOf = (items: object) => ({ type: 'array', items });

const json = (schema?: object) => schema && { content: { 'application/json': { schema } } };

/** The model of a document that has an operation for each key, such as `'GET /pets/{id} readPet'`. */
export function modelOf(sketches: Record<string, Sketch>, permissions: Partial<Permissions> = {}): Model {
  const paths: Record<string, object> = {};
  for (const [line, { body, answer, statuses = [200] }] of Object.entries(sketches)) {
    const [method = '', path = '', operationId] = line.split(' ');
    const names = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => name);
    const operation = {
      operationId,
      parameters: names.map((name) => ({ name, in: 'path', required: true, schema: text })),
      ...(body && { requestBody: json(body) }),
      responses: Object.fromEntries(statuses.map((status) => [status, { description: '', ...json(answer) }])),
    };
    paths[path] = { ...paths[path], [method.toLowerCase()]: operation };
  }
  const document = { openapi: '3.0.3', info: { title: 'Sketch', version: '1' }, paths };
  const contract = toContract(readDocuments([['sketch.json', document]]), [document]);
  const allowed = { write: true, disposable: false, excluded: () => false, ...permissions };
  return buildModel(contract, { resources: {}, values: {} }, allowed);
}

const pet = object({ id: integer, name: text });

export const pets: Record<string, Sketch> = {
  'POST /pets createPet': { body: object({ name: text }), answer: pet },
  'GET /pets listPets': { answer: listOf(pet) },
  'GET /pets/{id} readPet': { answer: pet },
  'PATCH /pets/{id} updatePet': { body: object({ name: text }), answer: pet },
  'DELETE /pets/{id} removePet': { statuses: [204] },
};

export const mark = 'turnwise-10cf26-00k';

/** A success, with what the resources read of one. */
export const answered = ({ contract }: Model, id: string, call: Call, answer: Partial<Exchange>): Exchange =>
  ({
    operation: operationOf(contract, id),
    call,
    status: 200,
    headers: {},
    startedAt: 0,
    endedAt: 0,
    ...answer,
  }) as Exchange;
