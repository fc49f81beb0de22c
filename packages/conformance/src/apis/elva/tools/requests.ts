import { type JsonObject, stringsIn } from '../../../contract/json.ts';
import type { CustomTool } from '../../../generated/elva/types.gen.ts';
import type { ReceivedRequest } from '../../../listeners/received-request.ts';
import { tools } from '../rules.ts';
import { newListenedConversation } from '../turns/listened.ts';
import type { ElvaScenario, ElvaTrial } from '../types.ts';
import { newAuthConfig, secretIn } from './definitions.ts';
import { onlyCall, type StagedTool, stageTool, takeToolTurn, toolTurnRules } from './tool-turn.ts';

/** The model calls each tool once. Afterwards the whole history is read, since every answer is searched for secrets. */
async function callAll(t: ElvaTrial, calls: StagedTool[], stream?: boolean): Promise<() => Promise<unknown>> {
  const conversation = await newListenedConversation(t);
  await takeToolTurn(t, conversation, [{ calls }], { stream });
  return () => t.ok('getConversation', { ...conversation.at, query: { include: 'all' } });
}

/** Whether arguments go in the query or the body is open, and so is the body's form. */
function carries({ query, body, text }: ReceivedRequest, input: JsonObject): boolean {
  const form = Object.fromEntries(new URLSearchParams(text));
  const holds = (place: unknown, key: string, value: unknown): boolean =>
    typeof place === 'object' &&
    place !== null &&
    Object.entries(place).some(
      ([name, item]) => (name === key && String(item) === String(value)) || holds(item, key, value),
    );
  // Some languages write a boolean with a capital.
  return Object.entries(input).every(([key, value]) =>
    (value === false ? [false, 'False', 0] : [value]).some((spelt) => holds([query, body, form], key, spelt)),
  );
}

const methods: ElvaScenario = {
  id: 'tools/methods',
  rules: [...toolTurnRules, tools.called, tools.arguments],
  async run(t) {
    const input = { note: 'a&b=c +50% "Grüße" 你好', orderId: 'A-7', count: 0, urgent: false };
    const calls: StagedTool[] = [];
    for (const method of ['GET', 'POST', 'PUT', 'DELETE'] as const)
      calls.push(await stageTool(t, method.toLowerCase(), { method, input, path: '/orders?shop=7' }));
    await callAll(t, calls);
    for (const staged of calls) {
      const request = onlyCall(t, staged);
      if (!request) continue;
      t.check(tools.arguments, carries(request, { ...input, shop: 7 }), {
        message: `The ${staged.tool.method} call lacks an argument, or the query that its URL had.`,
        expected: { ...input, shop: 7 },
        received: { query: request.query, body: request.body ?? request.text },
      });
    }
  },
};

function decoded(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

const placeholders: ElvaScenario = {
  id: 'tools/placeholders',
  rules: [...toolTurnRules, tools.placeholders],
  async run(t) {
    const plain: [string, JsonObject][] = [
      ['/orders/{id}', { id: 'A-7' }],
      ['/shops/{shopId}/lines/{line}', { shopId: 'north', line: 0 }],
      ['/from/{id}/to/{id}', { id: 'twice' }],
    ];
    const odd = ['Grüße 你好', 'a?b#c', 'a/b', '50%25 $&'].map((id): [string, JsonObject] => ['/odd/{id}/end', { id }]);
    const calls: StagedTool[] = [await stageTool(t, 'control')];
    for (const [path, input] of [...plain, ...odd])
      calls.push(await stageTool(t, `path${calls.length}`, { path, input, method: calls.length % 2 ? 'GET' : 'POST' }));
    await callAll(t, calls);
    for (const [at, [path, input]] of [...plain, ...odd].entries()) {
      const { inbox } = calls[at + 1] as StagedTool;
      const [request] = inbox.received;
      // A careful server may refuse to put such a value in a path.
      if (!request && at >= plain.length) continue;
      const expected = path
        .split('/')
        .slice(1)
        .map((part) => part.replace(/\{(\w+)\}/, (_, name: string) => String(input[name])));
      const tail = request?.path.split(`${inbox.url.slice(-16)}/`)[1];
      t.same(tools.placeholders, expected, tail?.split('/').map(decoded), {
        message: `${path} with ${JSON.stringify(input)} was ${tail === undefined ? 'not called' : `called as /${tail}`}.`,
      });
    }
  },
};

function credentialsOf({ authType, authConfig = {} }: CustomTool): Record<string, string> {
  const { username, password, headerName = '', apiKey = '', token } = authConfig;
  if (authType === 'basic') return { authorization: `Basic ${btoa(`${username}:${password}`)}` };
  if (authType === 'bearer') return { authorization: `Bearer ${token}` };
  return authType === 'apikey' ? { [headerName.toLowerCase()]: apiKey } : {};
}

async function stageAuthTypes(t: ElvaTrial, status?: number): Promise<StagedTool[]> {
  const calls: StagedTool[] = [];
  for (const authType of ['basic', 'bearer', 'apikey', 'none', undefined] as const)
    calls.push(await stageTool(t, authType ?? 'default', { authType, authConfig: newAuthConfig(t), status }));
  return calls;
}

const auth: ElvaScenario = {
  id: 'tools/auth',
  rules: [...toolTurnRules, tools.auth, tools.secrets],
  async run(t) {
    const calls = await stageAuthTypes(t);
    const readAll = await callAll(t, calls);
    const key = t.fixture('token');
    for (const staged of calls) {
      const request = onlyCall(t, staged);
      if (!request) continue;
      // Only credentials of the run's are looked at: a tunnel may add its own headers.
      const sent = [...stringsIn({ ...request.headers, url: request.url, body: request.text })]
        .filter(([value]) => secretIn(value) || value.includes(key))
        .map(([value, [name]]) => [name, value.replace(/^(basic|bearer) +/i, (scheme) => titled(scheme))]);
      t.same(tools.auth, credentialsOf(staged.tool), Object.fromEntries(sent), {
        message: `The call of a tool with authType ${staged.tool.authType ?? 'unset'} has the wrong credentials.`,
      });
    }
    await readAll();
  },
};

const titled = (scheme: string): string => (/^basic/i.test(scheme) ? 'Basic ' : 'Bearer ');

/** An HTTP client's error often holds the request that failed, headers and all. */
const failing: ElvaScenario = {
  id: 'tools/failing',
  rules: [...toolTurnRules, tools.secrets],
  async run(t) {
    for (const stream of [false, true]) {
      await t.probe(stream ? 'streamed' : 'whole', async () => {
        const calls = (await stageAuthTypes(t, stream ? 401 : 500)).slice(0, 3);
        const { at } = await newListenedConversation(t);
        const message = t.mark();
        t.listener('model').script(message, [
          ({ tools: all }) => ({
            toolCalls: all
              .filter(({ name }) => name.startsWith('custom_'))
              .map(({ name }) => ({ name, arguments: {} })),
          }),
          { text: 'That did not work.' },
        ]);
        // Whether the turn goes on after a tool has failed is open.
        await t.call('sendMessage', {
          ...at,
          body: { message, stream, customTools: calls.map(({ tool }) => tool) },
          about: 'failing-tool',
        });
        await t.ok('getConversation', { ...at, query: { include: 'all' } });
      });
    }
  },
};

export const toolRequestScenarios = [methods, placeholders, auth, failing];
