import { unescape as decoded } from 'node:querystring';
import { type JsonObject, type Prompt, stringsIn } from '../../packs/authoring.ts';
import { type Context, readAll, rule } from './conversation.ts';
import { newListened } from './listened.ts';
import { called, onlyCall, type Staged, stage, takeToolTurn, toolTurnRules } from './tool-turn.ts';
import { newAuthConfig, ofTools, secretIn, secretsHidden } from './tools.ts';

/** Whether a key has this value anywhere. Some languages write a boolean with a capital, or as a number. */
function holds(place: unknown, key: string, value: unknown): boolean {
  const spellings = value === false ? ['false', 'False', '0'] : [String(value)];
  const entries = typeof place === 'object' ? Object.entries(place ?? {}) : [];
  return entries.some(([name, item]) => (name === key && spellings.includes(String(item))) || holds(item, key, value));
}

const passed = rule({
  id: 'elva/tools/arguments',
  promise: 'A tool gets the arguments that the model chose.',
  ...ofTools,
  also: [...toolTurnRules, called],
  async check(t) {
    const input = { note: 'a&b=c +50% "Grüße" 你好', orderId: 'A-7', count: 0, urgent: false };
    const expected = { ...input, shop: 7 };
    const calls: Staged[] = [];
    for (const method of ['GET', 'POST', 'PUT', 'DELETE'] as const)
      calls.push(await stage(t, method.toLowerCase(), { method, input, path: '/orders?shop=7' }));
    await takeToolTurn(t, [{ calls }]);
    for (const staged of calls) {
      const request = onlyCall(t, staged);
      if (!request) continue;
      // Whether arguments go in the query or the body is open, and so is the body's form.
      const { query, body, text } = request;
      const places = [query, body, Object.fromEntries(new URLSearchParams(text))];
      const isWhole = Object.entries(expected).every(([key, value]) => holds(places, key, value));
      const message = `The ${staged.tool.method} call lacks an argument, or the query that its URL had.`;
      t.verify(isWhole, { message, expected, received: { query, body: body ?? text } });
    }
  },
});

const placeholders = rule({
  id: 'elva/tools/placeholders',
  promise: "Each {param} in a tool's path is filled with its argument, encoded so that it stays in its place.",
  ...ofTools,
  also: toolTurnRules,
  async check(t) {
    const cases: { path: string; input: JsonObject }[] = [
      { path: '/orders/{id}', input: { id: 'A-7' } },
      { path: '/shops/{shopId}/lines/{line}', input: { shopId: 'north', line: 0 } },
      { path: '/from/{id}/to/{id}', input: { id: 'twice' } },
      ...['Grüße 你好', 'a?b#c', 'a/b', '50%25 $&'].map((id) => ({ path: '/odd/{id}/end', input: { id } })),
    ];
    const calls = [await stage(t, 'control')];
    for (const one of cases)
      calls.push(await stage(t, `path${calls.length}`, { ...one, method: calls.length % 2 ? 'GET' : 'POST' }));
    await takeToolTurn(t, [{ calls }]);
    for (const [at, { path, input }] of cases.entries()) {
      const { url, received } = (calls[at + 1] as Staged).inbox;
      // A careful server may refuse to put an odd value in a path.
      if (received.length === 0 && path.startsWith('/odd')) continue;
      const filled = path.split('/').map((part) => part.replace(/\{(\w+)\}/, (_, name) => String(input[name])));
      const tail = received[0]?.path.split(`${url.slice(-16)}/`)[1];
      const message = `${path} with ${JSON.stringify(input)} was ${tail === undefined ? 'not called' : `called as /${tail}`}.`;
      const segments = tail?.split('/').map((segment) => decoded(segment));
      t.expect.soft(segments, message).toEqual(filled.slice(1));
    }
  },
});

async function stageAuthTypes(t: Context, status?: number): Promise<Staged[]> {
  const calls: Staged[] = [];
  for (const authType of ['basic', 'bearer', 'apikey', 'none', undefined] as const)
    calls.push(await stage(t, authType ?? 'default', { authType, authConfig: newAuthConfig(t), status }));
  return calls;
}

const auth = rule({
  id: 'elva/tools/auth',
  promise: 'A tool call carries the credentials of its authType, and no others.',
  ...ofTools,
  harm: 'access',
  also: [...toolTurnRules, secretsHidden],
  async check(t) {
    const calls = await stageAuthTypes(t);
    const { it } = await takeToolTurn(t, [{ calls }]);
    for (const staged of calls) {
      const request = onlyCall(t, staged);
      if (!request) continue;
      const { authType, authConfig: { username, password, headerName = '', apiKey, token } = {} } = staged.tool;
      const expected = {
        basic: { authorization: `Basic ${btoa(`${username}:${password}`)}` },
        bearer: { authorization: `Bearer ${token}` },
        apikey: { [headerName.toLowerCase()]: apiKey },
        none: {},
      }[authType ?? 'none'];
      // Only credentials of the run's are looked at: a tunnel may add its own headers.
      const sent = [...stringsIn({ ...request.headers, url: request.url, body: request.text })]
        .filter(([value]) => secretIn(value) || value.includes(t.fixture('token')))
        .map(([value, [name]]) => [name, value.replace(/^basic +/i, 'Basic ').replace(/^bearer +/i, 'Bearer ')]);
      const message = `The call of a tool with authType ${authType ?? 'unset'} has the wrong credentials.`;
      t.expect.soft<object>(Object.fromEntries(sent), message).toEqual(expected);
    }
    // Every answer is searched for secrets.
    await readAll(t, it);
  },
});

const callAll = ({ tools }: Prompt) => ({
  toolCalls: tools.filter(({ name }) => name.startsWith('custom_')).map(({ name }) => ({ name, arguments: {} })),
});

/** An HTTP client's error often holds the request that failed, headers and all. */
const failing = (stream: boolean) =>
  rule({
    id: `tools/failing-${stream ? 'streamed' : 'whole'}`,
    of: secretsHidden,
    async check(t) {
      const customTools = (await stageAuthTypes(t, stream ? 401 : 500)).slice(0, 3).map(({ tool }) => tool);
      const [it, message] = [await newListened(t), t.unique()];
      t.listener('model').script(message, [callAll, { text: 'That did not work.' }]);
      // Whether the turn goes on after a tool has failed is open.
      await t.api.sendMessage({ ...it.at, body: { message, stream, customTools }, about: 'failing-tool' }).response();
      await readAll(t, it);
    },
  });

export const toolRequests = [passed, placeholders, auth, failing(false), failing(true)];
