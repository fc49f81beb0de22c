import { describe, expect, test, vi } from 'vitest';
import { localServer } from '../support/local-server.ts';
import { modelEndpoint } from '../support/model-endpoint.ts';
import { domusDeployment, STORES, said, textsOf } from './deployment.ts';

const eventually = <T>(check: () => Promise<T> | T) => vi.waitFor(check, { timeout: 30_000, interval: 20 });
const chunk = (content: string, finish_reason?: string) =>
  `data: ${JSON.stringify({ choices: [{ index: 0, delta: { content }, finish_reason }] })}\n\n`;

describe.each(STORES)('on %s', async (store) => {
  const { user, withModel, modelAddress } = await domusDeployment(store);

  /** A model that says "Half" and goes on when it is told to. */
  async function haltingModel() {
    const model = { finish: () => {}, hungUp: false };
    await localServer((response) => {
      response.writeHead(200, { 'content-type': 'text/event-stream' }).write(chunk('Half'));
      response.on('close', () => (model.hungUp = true));
      model.finish = () => void response.end(`${chunk(' done', 'stop')}data: [DONE]\n\n`);
    }, modelAddress);
    return model;
  }
  const growing = (id: string) =>
    eventually(async () => {
      const [, reply] = (await withModel.history(id)).messages;
      expect(reply).toMatchObject({ status: 'streaming', contents: [{ content: 'Half' }] });
      return reply;
    });

  test('a blocking send stores the blocks as they came, and returns the stored answer', async () => {
    const contents = [
      { id: 'a', type: 'text', content: 'Plan dinner \u0000 😀', metadata: JSON.parse('{"__proto__":{"A":1}}') },
      { id: 'b', type: 'image', content: null, metadata: null },
      { id: 'c', type: 'file', content: [1] },
      { id: 'd', type: 'form', content: { size: 'L' } },
    ];
    const sent = await user.send('', { contents, conversation_id: null });
    const [question, answer] = (await user.history(sent.conversation_id)).messages;
    expect(question).toMatchObject({ id: sent.ui_message_id, sequence: sent.ui_message_sequence, role: 'user' });
    expect(JSON.stringify(question.contents)).toBe(JSON.stringify(contents));
    expect(answer).toMatchObject({ role: 'assistant', status: 'completed', contents: sent.contents });
    expect(sent.contents[0].content).toContain('[form] {"size":"L"}');

    const title = { title: 'Plan dinner 😀', title_emoji: '🍽️' };
    expect(sent).toMatchObject(title);
    expect((await user.title(sent.conversation_id)).body.data).toEqual(title);
    expect(await user.listed(sent.conversation_id)).toMatchObject({ ...title, active_turn_id: null });
    expect((await user.suggestions(sent)).body.data.items).toHaveLength(3);
    expect((await user.interrupt(sent)).status).toBe(409);
  });

  test('a card, or a zone that IANA lacks, is refused and leaves nothing', async () => {
    const before = await user.list();
    expect((await user.trySend('', { contents: [{ id: 'a', type: 'card', content: {} }] })).status).toBe(400);
    for (const zone of ['', 'Mars/Base', '+08:00', 'PST']) {
      expect((await user.trySend('Hi', {}, { 'x-timezone': zone })).status, zone).toBe(400);
    }
    expect(await user.list()).toEqual(before);
    for (const zone of ['UTC', 'Etc/GMT+8', 'America/Argentina/Buenos_Aires', 'Asia/Kolkata', 'EST5EDT', 'GB']) {
      expect((await user.trySend('Hi', {}, { 'x-timezone': zone })).status, zone).toBe(200);
    }
  });

  test('concurrent sends each get their own answer, right after their question', async () => {
    const { conversation_id } = await user.send('0');
    const sent = await Promise.all([...'12345678'].map((text) => user.send(text, { conversation_id })));
    const texts = textsOf((await user.history(conversation_id)).messages);
    expect(texts).toHaveLength(18);
    sent.forEach(({ ui_message_sequence: at, contents }, n) => {
      expect([...texts.slice(at - 1, at + 1), contents[0].content]).toEqual([
        `${n + 1}`,
        `You said: ${n + 1}`,
        `You said: ${n + 1}`,
      ]);
    });
  });

  test('memory mode shows the model the conversation, and keeps nothing that is said', async () => {
    const model = await modelEndpoint([{ text: 'Noted' }], modelAddress);
    const { conversation_id } = await withModel.add([said('user', 'Before'), said('assistant', 'Yes')]);
    const sent = await withModel.send('Secret', { conversation_id, is_memory_mode: true });
    expect(sent.contents).toMatchObject([{ content: 'Noted' }]);
    const prompt = model.prompts()[0].messages.map(({ content }: any) => content);
    expect(prompt).toEqual([expect.stringContaining('Asia/Tokyo'), 'Before', 'Yes', 'Secret']);
    expect((await withModel.rounds(conversation_id, 'limit=1')).count).toBe(2);
    expect((await withModel.update(sent, said('assistant', 'More'))).status).toBe(409);
  });

  test('a turn in stream mode is active while its answer grows, and title and suggestions wait for it', async () => {
    const model = await haltingModel();
    const sent = await withModel.send('Homework help', { stream_enabled: true, is_memory_mode: true });
    const id = sent.conversation_id;
    expect(sent).not.toHaveProperty('contents');
    const waiting = Promise.all([withModel.title(id), withModel.suggestions(sent)]);
    const start = await growing(id);
    expect(await withModel.listed(id)).toMatchObject({ active_turn_id: sent.turn_id, title: 'New conversation' });
    expect((await withModel.rounds(id)).count).toBe(1);

    model.finish();
    expect(await waiting).toMatchObject([{ body: { data: { title: 'Homework help' } } }, { status: 200 }]);
    const whole = { ...start, status: 'completed', contents: [{ ...start.contents[0], content: 'Half done' }] };
    expect((await withModel.history(id)).messages.slice(1)).toEqual([whole]);
    expect((await withModel.listed(id)).active_turn_id).toBeNull();
  });

  test('an interrupt hangs up on the model, and keeps the answer as far as it got', async () => {
    const model = await haltingModel();
    const sent = await withModel.send('Go', { stream_enabled: true });
    const start = await growing(sent.conversation_id);
    expect((await withModel.interrupt(sent, sent.conversation_id)).status).toBe(400);
    expect((await withModel.interrupt(sent)).body).toEqual({ code: 0, message: null, data: {} });

    await eventually(() => expect(model.hungUp).toBe(true));
    const { messages } = await withModel.history(sent.conversation_id);
    expect(messages.slice(1)).toEqual([{ ...start, status: 'interrupted' }]);
    expect((await withModel.listed(sent.conversation_id)).active_turn_id).toBeNull();
    expect((await withModel.suggestions(sent)).status).toBe(409);
    expect((await withModel.interrupt(sent)).status).toBe(200);
  });

  test('a blocking turn finishes although its caller left', async () => {
    const model = await haltingModel();
    const { conversation_id } = await withModel.add([said('user', 'Hello')]);
    const caller = new AbortController();
    const sending = withModel.trySend('Go', { conversation_id }, {}, caller.signal);
    const last = async () => (await withModel.history(conversation_id)).messages[2];
    await eventually(async () => expect(await last()).toBeDefined());
    caller.abort();
    await expect(sending).rejects.toThrow();
    model.finish();
    await eventually(async () => expect(await last()).toMatchObject({ contents: [{ content: 'Half done' }] }));
  });

  test('a model that fails ends the turn, and its half answer never reaches a model', async () => {
    const model = await modelEndpoint([{ text: 'Broken', error: 'down' }, { text: 'Fine' }], modelAddress);
    const { conversation_id } = await withModel.add([said('user', 'Hello')]);
    expect((await withModel.trySend('One', { conversation_id })).body).toMatchObject({ code: 50000, data: null });
    await withModel.send('Two', { conversation_id });
    const { messages } = await withModel.history(conversation_id);
    expect(textsOf(messages)).toEqual(['Hello', 'One', 'Broken', 'Two', 'Fine']);
    expect(messages[2].status).toBe('failed');
    expect(JSON.stringify(model.prompts()[1])).not.toContain('Broken');
  });
});
