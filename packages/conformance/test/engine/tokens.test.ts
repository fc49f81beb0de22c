import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { registry } from '../../src/apis/registry.ts';
import { loadConfig } from '../../src/config/load-config.ts';
import type { TargetConfig } from '../../src/config/target-schema.ts';
import { Session } from '../../src/engine/session.ts';
import { socketTransport } from '../../src/http/transport.ts';
import { startListeners } from '../../src/listeners/listeners.ts';
import { tokenFromCommand } from '../../src/tokens/from-command.ts';
import { tokenFromOAuth } from '../../src/tokens/from-oauth.ts';

const root = mkdtempSync(join(tmpdir(), 'turnwise-tokens-'));
const transport = socketTransport({}, {});
afterAll(async () => {
  rmSync(root, { recursive: true });
  await transport.close();
});

async function sessionWith(...tenants: object[]) {
  const folder = mkdtempSync(join(root, 'config-'));
  const file = join(folder, 'config.json');
  writeFileSync(file, JSON.stringify({ apis: { soat: { url: 'http://127.0.0.1:1', tenants } } }));
  const target = (await loadConfig(file)).apis.soat as TargetConfig;
  const session = new Session({ api: registry.soat, target, transport, listeners: await startListeners() });
  onTestFinished(() => session.budget.close());
  return { session, tokens: session.tokens, folder };
}

/** Prints `<name>-token-1`, then `<name>-token-2`, and fails if another command is running. */
const counting = (name: string) => ({
  command: `mkdir busy && echo >> ${name} && echo ${name}-token-$(grep -c '' ${name}) && rmdir busy`,
});

describe('a token with a source', () => {
  test('is fetched for either tenant, renewed once for all who ask, and hidden', async () => {
    const { session, tokens, folder } = await sessionWith({ tokenFrom: counting('a') }, { tokenFrom: counting('b') });
    await tokens.start();
    expect(session.target.tenants).toMatchObject([{ token: 'a-token-1' }, { token: 'b-token-1' }]);

    const stale = ['a-token-1', 'b-token-1', 'a-token-1', 'b-token-1'];
    expect(await Promise.all(stale.map((token) => tokens.renew(token)))).toEqual([true, true, true, true]);
    expect(await tokens.renew('a-token-1')).toBe(true);
    expect(readFileSync(join(folder, 'a'), 'utf8')).toBe('\n\n');
    expect(session.target.tenants).toMatchObject([{ token: 'a-token-2' }, { token: 'b-token-2' }]);
    expect(['b-token-1', 'another'].map((token) => tokens.current(token))).toEqual(['b-token-2', 'another']);
    expect(session.secrets.hideText('a-token-1 a-token-2 b-token-2')).toBe(
      '${TURNWISE_SOAT_1_TOKEN} ${TURNWISE_SOAT_1_TOKEN} ${TURNWISE_SOAT_2_TOKEN}',
    );
  });

  test('is not renewed if it has no source, or the source repeats itself', async () => {
    const { session, tokens } = await sessionWith({ token: 'fixed', jwtFrom: { command: 'echo Bearer same' } });
    await tokens.start();
    expect(session.target.tenants[0]).toMatchObject({ jwt: 'same' });
    expect([await tokens.renew('fixed'), await tokens.renew('same')]).toEqual([false, false]);
    expect(session.budget.stopped).toBeUndefined();
  });

  test('stops the run when its source stops working', async () => {
    const { session, tokens } = await sessionWith({ tokenFrom: { command: 'mkdir once && echo first' } });
    await tokens.start();
    expect(await tokens.renew('first')).toBe(false);
    expect(session.budget.stopped?.reason).toContain('apis.soat.tenants[0].tokenFrom gave no token: the command ended');
  });
});

describe('a command', () => {
  test.each([
    ["printf '\\357\\273\\277abc\\r\\n'", 'abc'],
    [`echo '{"access_token":"abc"}'`, 'abc'],
    [`echo '"abc"'`, 'abc'],
    ['echo warning >&2; echo 12345', '12345'],
  ])('%s gives its token', async (command, token) => {
    expect(await tokenFromCommand(command, root, 30_000)).toBe(token);
  });

  test.each([
    ['true', 'printed nothing'],
    ['echo hush; echo hush', 'more than one line'],
    [`echo '{"key":"hush"}'`, 'JSON with no access_token'],
    ['echo hush; echo hush >&2; exit 3', 'exit code 3'],
    ['./not-there', 'did not find'],
    ['yes hush', 'more than 64 KiB'],
  ])('%s fails without showing its output', async (command, why) => {
    const { message } = await tokenFromCommand(command, root, 30_000).catch((error) => error);
    expect(message).toContain(why);
    expect(message).not.toContain('hush');
  });

  test('is ended when it hangs', async () => {
    await expect(tokenFromCommand('sleep 60; echo late', root, 50)).rejects.toThrow('did not end within 0.05 s');
  });
});

describe('an OAuth client', () => {
  async function clientOf(answer: (form: object, basic: string) => [status: number, body: object]) {
    const server = createServer(async (request, response) => {
      const form = Object.fromEntries(new URLSearchParams(await text(request)));
      const [status, body] = answer(form, atob(request.headers.authorization?.slice('Basic '.length) ?? ''));
      response.writeHead(status, { location: '/elsewhere', connection: 'close' }).end(JSON.stringify(body));
    });
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => void server.close());
    const tokenUrl = `http://127.0.0.1:${(server.address() as AddressInfo).port}/token`;
    return {
      tokenUrl,
      clientId: 'suite:1',
      clientSecret: 'hush & é hush',
      scope: 'a b',
      parameters: { audience: 'x' },
    };
  }

  test('sends the grant with Basic authentication, and keeps its secret hidden', async () => {
    const seen: unknown[] = [];
    const oauth = await clientOf((...request) => [seen.push(request) && 200, { access_token: 'issued' }]);
    const { session, tokens } = await sessionWith({ tokenFrom: { oauth } });
    await tokens.start();
    expect(session.target.tenants[0]).toMatchObject({ token: 'issued' });
    expect(seen).toEqual([
      [{ grant_type: 'client_credentials', scope: 'a b', audience: 'x' }, 'suite%3A1:hush%20%26%20%C3%A9%20hush'],
    ]);
    expect(session.secrets.hideText(`${oauth.tokenUrl} ${oauth.clientSecret}`)).toMatch(/^http:\S+ \$\{\w+\}$/);
  });

  test('falls back to credentials in the form', async () => {
    const oauth = await clientOf((form) => ('client_secret' in form ? [200, { access_token: 'issued' }] : [401, {}]));
    expect(await tokenFromOAuth(oauth, transport, 30_000)).toBe('issued');
  });

  test.each([
    [401, { error: 'invalid_client', error_description: 'hush' }, 'answered 401 (invalid_client)'],
    [200, {}, 'answered 200 with no access_token'],
    [307, {}, 'answered 307'],
  ])('tells an answer of %i', async (status, body, why) => {
    const asking = tokenFromOAuth(await clientOf(() => [status, body]), transport, 30_000);
    await expect(asking).rejects.toThrow(new Error(`the token endpoint ${why}`));
  });
});
