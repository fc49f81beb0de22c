import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { domusUser } from './domus/deployment.ts';
import { elvaServer, worldFile } from './elva/deployment.ts';
import { deployment, eventually } from './operating/deployment.ts';
import { localServer } from './support/local-server.ts';
import { tempFolder } from './support/temp-folder.ts';

const KEY = 'AIzaNotARealKey0123456789abcdefghij';
const piece = (delta: object, finish_reason?: string) => ({ choices: [{ index: 0, delta, finish_reason }] });
const asEvents = (pieces: object[]) => pieces.map((one) => `data: ${JSON.stringify(one)}\n\n`).join('');
const callOf = (id: string, more = {}) => ({ id, function: { name: 'hours', arguments: '{}' }, ...more });
const signed = (thought_signature: string) => ({ extra_content: { google: { thought_signature } } });

/** A stand-in that calls tools with `calling` after each message of the user, and then answers. */
async function toolLoop(calling: object[]) {
  const { url, requests } = await localServer((response, { body }) => {
    const hasResults = JSON.parse(body).messages.at(-1).role === 'tool';
    response.end(asEvents(hasResults ? [piece({ content: 'Open.' }, 'stop')] : [...calling, piece({}, 'tool_calls')]));
  });
  const answersIn = (at: number) =>
    JSON.parse(requests[at]!.body).messages.filter(({ role }: any) => role === 'assistant');
  return { engine: { kind: 'openai-compatible', baseUrl: url }, answersIn };
}

/** Two turns on Elva. Gives the assistant's messages as the provider got them in the loop, and in the later turn. */
async function twoTurns(defaultModel: string, calling: object[]) {
  const { engine, answersIn } = await toolLoop(calling);
  const { open } = await elvaServer({
    world: worldFile(engine, { providers: [{ id: 'model', engine, defaultModel }] }),
  });
  const { send, history } = await open();
  for (const message of ['When?', 'Sure?']) expect((await send(message)).status).toBe(200);
  return { inLoop: answersIn(1), later: answersIn(2), shown: (await history('?include=all')).join() };
}

describe('a tool loop gives back', () => {
  const reasoning = [piece({ reasoning_content: 'Let me ' }), piece({ reasoning_content: 'look.' })];
  const oneCall = piece({ tool_calls: [{ index: 0, ...callOf('a') }] });

  test("Gemini's signature, on the call that had it", async () => {
    const { inLoop, later } = await twoTurns('gemini-3-pro', [
      piece({ tool_calls: [callOf('a', signed('sig')), callOf('b')] }),
    ]);
    for (const [{ tool_calls }] of [inLoop, later]) {
      expect(tool_calls.map(({ extra_content }: any) => extra_content)).toEqual([
        signed('sig').extra_content,
        undefined,
      ]);
    }
  });

  test("Gemini's placeholder for a call without a signature, and nothing unknown to another provider", async () => {
    const [gemini, other] = [await twoTurns('gemini-3-pro', [oneCall]), await twoTurns('gpt-5', [oneCall])];
    expect(gemini.later[0].tool_calls[0]).toMatchObject(signed('skip_thought_signature_validator'));
    expect(other.inLoop).toEqual([
      { role: 'assistant', content: null, tool_calls: [callOf('a', { type: 'function' })] },
    ]);
  });

  test.each([
    ['deepseek-v4-pro', ['Let me look.', '']],
    ['deepseek-reasoner', [undefined, undefined]],
    ['kimi-k2-thinking', ['Let me look.', undefined]],
  ])('the reasoning of %s, which no caller sees', async (model, inLaterTurn) => {
    const { inLoop, later, shown } = await twoTurns(model, [...reasoning, oneCall]);
    expect(inLoop[0].reasoning_content).toBe('Let me look.');
    expect(later.map(({ reasoning_content }: any) => reasoning_content)).toEqual(inLaterTurn);
    expect(shown).not.toContain('Let me');
  });

  test("OpenRouter's details whole, and reasoning under the name that it came with", async () => {
    const text = (more: object) => piece({ reasoning: 'x', reasoning_details: [{ type: 'reasoning.text', ...more }] });
    const sealed = { type: 'reasoning.encrypted', data: 'e30=' };
    const pieces = [text({ text: 'A' }), text({ text: 'B', signature: 's' }), piece({ reasoning_details: [sealed] })];
    const [answer] = (await twoTurns('any', [...pieces, oneCall])).inLoop;
    expect(answer.reasoning_details).toEqual([{ type: 'reasoning.text', text: 'AB', signature: 's' }, sealed]);
    expect([answer.reasoning, answer.reasoning_content]).toEqual(['xx', undefined]);
  });

  test('the same on Domus, in a later turn too', async () => {
    const { engine, answersIn } = await toolLoop([...reasoning, piece({ tool_calls: [callOf('a', signed('sig'))] })]);
    const { user } = await deployedOn(engine);
    const { conversation_id } = await user.send('When?');
    await user.send('Sure?', { conversation_id });
    expect(answersIn(2)[0]).toMatchObject({ reasoning_content: 'Let me look.', tool_calls: [signed('sig')] });
    expect(JSON.stringify([await user.history(conversation_id), await user.rounds(conversation_id)])).not.toContain(
      'Let me',
    );
  });
});

/** SOAT and Domus, each with a provider that answers through `engine`. */
async function deployedOn(engine: object) {
  const providers = [{ id: 'model', engine }];
  const assistant = { providerId: 'model', tools: [{ name: 'hours', result: 'Nine.' }] };
  const [familyId, userId] = [crypto.randomUUID(), crypto.randomUUID()];
  // The config has a token only for a family without a model, so the user is in one of those too.
  const members = [{ userId, nickname: 'Ada' }];
  const sections = {
    soat: { projects: [{ id: 'shop', keys: [{ token: `sk_${'a'.repeat(40)}` }], providers }] },
    domus: {
      families: [
        { id: familyId, members, providers, assistant },
        { id: crypto.randomUUID(), members },
      ],
    },
  };
  const world = join(tempFolder(), 'world.json');
  writeFileSync(world, JSON.stringify(sections));
  const { server, as, tenant, logged } = await deployment({ apis: ['soat', 'domus'], world });
  const call = as('soat', sections.soat.projects[0]!.keys[0]!.token);
  const complete = (more = {}) =>
    call('POST', '/api/v1/chats/completions', {
      ai_provider_id: 'model',
      messages: [{ role: 'user', content: 'Hi' }],
      ...more,
    });
  const warnings = () => logged.filter(({ level }) => level === 'warn');
  return { complete, warnings, user: domusUser(server, { ...tenant('domus'), familyId }) };
}

async function standIn(respond: Parameters<typeof localServer>[0]) {
  const { url, requests } = await localServer(respond);
  return { requests, ...(await deployedOn({ kind: 'openai-compatible', baseUrl: url, apiKey: KEY })) };
}

test("finish_reason is the provider's, whole and streamed", async () => {
  let reason = '';
  const { complete } = await standIn((response) => response.end(asEvents([piece({ content: 'Hal' }, reason)])));
  for (reason of ['length', 'content_filter', 'stop']) {
    expect((await complete()).body.choices[0].finish_reason).toBe(reason);
    const { events } = await complete({ stream: true });
    expect(JSON.parse(events.at(-2)!).choices[0].finish_reason).toBe(reason);
  }
  reason = 'error';
  expect((await complete()).status).toBe(502);
});

test('a provider gets one system message, at the start', async () => {
  const { complete, requests } = await standIn((response) =>
    response.end(asEvents([piece({ content: 'Hi' }, 'stop')])),
  );
  const roles = ['system', 'system', 'user', 'system', 'user'];
  await complete({ messages: roles.map((role, at) => ({ role, content: String(at) })) });
  expect(JSON.parse(requests[0]!.body).messages).toEqual([
    { role: 'system', content: '0\n\n1\n\n3' },
    { role: 'user', content: '2' },
    { role: 'user', content: '4' },
  ]);
});

test("the provider's error text reaches the log, its cause reaches the caller, and the key reaches neither", async () => {
  const error = (message: string, code?: number) => JSON.stringify({ error: { message: `${message} (org-77)`, code } });
  const cases: [number, string, RegExp][] = [
    [401, error(`No good: ${KEY}`), /status 401.*refused the server's API key/],
    [400, `[${error(`API key not valid: ${KEY.slice(0, 14)}… or AIza****ghij`)}]`, /refused the server's API key/],
    [400, error("This model's maximum context length is 8192 tokens"), /longer than the model's context window/],
    [429, error('Slow down'), /rate limit/],
    [429, error('insufficient_quota'), /out of credit/],
    [404, error('The model `tiny` does not exist'), /does not know this model/],
    [422, error('Something new'), /status 422.*log has the details/],
    [503, `<h1>org-77</h1>${'x'.repeat(1970)}${KEY}${'x'.repeat(100_000)}`, /down or overloaded/],
    [200, error('Unknown model'), /not an event stream.*does not know this model/],
    [
      200,
      `${asEvents([piece({ content: 'Ha' })])}data: ${error(`Busy, ${KEY}`, 429)}\n\n`,
      /while it was answering.*rate limit/,
    ],
  ];
  let [status, text] = [0, ''];
  const { complete, warnings, user } = await standIn((response) => response.writeHead(status).end(text));
  for (const [at, one] of cases.entries()) {
    [status, text] = one;
    const answer = await complete();
    expect([answer.status, answer.body.error], text).toEqual([502, expect.stringMatching(one[2])]);
    expect(answer.text).not.toMatch(/org-77|AIza|127\.0/);
    expect(warnings()[at].provider).toContain('org-77');
    expect(warnings()[at].provider).not.toMatch(/AIza|ghij/);
    expect(warnings()[at].provider.length).toBeLessThanOrEqual(2000);
  }

  expect((await user.trySend('Hi')).text).toContain('rate limit');
  await eventually(() =>
    expect(warnings()[cases.length]).toMatchObject({ api: 'domus', provider: expect.stringContaining('Busy') }),
  );
});

test('the log says why a provider could not be reached', async () => {
  const { complete, warnings } = await standIn((response) => response.destroy());
  expect((await complete()).body.error).toContain('could not be reached');
  expect(warnings()[0].provider).toMatch(/socket hang up|ECONNRESET/);
});
