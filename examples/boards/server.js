import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { Refusal } from './input.js';
import { createTenant } from './operations.js';

/** The API key of each tenant. */
export const keys = ['alice-key', 'bob-key'];

const routes = Object.entries({
  '/boards': { POST: 'createBoard', GET: 'listBoards' },
  '/boards/{boardId}': { GET: 'getBoard', PATCH: 'updateBoard', DELETE: 'deleteBoard' },
  '/boards/{boardId}/cards': { POST: 'createCard', GET: 'listCards' },
  '/boards/{boardId}/cards/{cardId}': { GET: 'getCard', PATCH: 'updateCard', DELETE: 'deleteCard' },
  '/boards/{boardId}/cards/{cardId}/start': { POST: 'startCard' },
  '/boards/{boardId}/cards/{cardId}/finish': { POST: 'finishCard' },
  '/boards/{boardId}/cards/{cardId}/reopen': { POST: 'reopenCard' },
}).map(([path, methods]) => ({ pattern: new RegExp(`^/v1${path.replace(/\{(\w+)\}/g, '(?<$1>[^/]+)')}$`), methods }));

/**
 * Serves the API on loopback, from memory. `fault(request, next)` stands between HTTP and the operations, so that a
 * test can break a promise on purpose. It returns `{ status, body }`, as `next(request)` does.
 */
export async function start({ port = 0, fault = (request, next) => next(request) } = {}) {
  const tenants = new Map(keys.map((key) => [key, createTenant()]));

  function handle(request) {
    try {
      const tenant = tenants.get(request.key);
      if (!tenant) throw new Refusal(401, 'Send a valid key in the X-API-Key header.');
      const body = structuredClone(tenant[request.operation](request));
      return { status: request.operation.startsWith('create') ? 201 : body ? 200 : 204, body };
    } catch (error) {
      return problem(error);
    }
  }

  const server = createServer(async (message, response) => {
    const { status, body } = await read(message)
      .then((request) => fault(request, handle))
      .catch(problem);
    const type = status < 400 ? 'application/json' : 'application/problem+json';
    response.writeHead(status, body ? { 'content-type': type } : {}).end(JSON.stringify(body));
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}/v1`,
    async close() {
      server.close().closeAllConnections();
      await once(server, 'close');
    },
  };
}

async function read(message) {
  const [path, search] = message.url.split(/\?(.*)/s);
  const route = routes.find(({ pattern }) => pattern.test(path));
  if (!route) throw new Refusal(404, 'There is no such path.');
  const operation = route.methods[message.method];
  if (!operation) throw new Refusal(405, `This path takes ${Object.keys(route.methods).join(', ')}.`);
  return {
    operation,
    key: message.headers['x-api-key'],
    params: { ...route.pattern.exec(path).groups },
    query: Object.fromEntries(new URLSearchParams(search)),
    body: parse(await text(message)),
  };
}

/** What is not JSON counts as no body, which an operation that needs one refuses. */
function parse(json) {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}

function problem(error) {
  const status = error instanceof Refusal ? error.status : 500;
  return { status, body: { status, detail: error.message } };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const { url } = await start({ port: Number(process.argv[2] ?? 4500) });
  console.log(`Boards is at ${url}. Its API keys are ${keys.join(' and ')}.`);
}
