import type { CustomTool, CustomToolAuth } from '../../generated/elva/types.gen.ts';
import { type Context, newConversation, readAll, rule } from './conversation.ts';
import { noAddress } from './safety.ts';

export const ofTools = { operation: 'sendMessage', pointer: '#/components/schemas/CustomTool' } as const;

const message = 'Say hello.';
const secretPrefix = 'toolsecret';
/** With its colon it is nine bytes, so the password's base64 starts the same way in every basic header. */
const username = 'turnwise';
const secretForms = [secretPrefix, btoa(secretPrefix.slice(0, 9))];

/** Made-up credentials for every auth type. */
export function newAuthConfig(t: Context): Required<CustomToolAuth> {
  const secret = (): string => `${secretPrefix}-${t.unique()}`;
  return { username, password: `${secret()}:p@ss`, headerName: 'X-Tool-Key', apiKey: secret(), token: secret() };
}

/** The part of a text around a secret that `newAuthConfig` made, plain or in a basic header. */
export function secretIn(text: string): string | undefined {
  const at = secretForms.map((form) => text.indexOf(form)).find((index) => index >= 0);
  return at === undefined ? undefined : text.slice(Math.max(0, at - 60), at + 60);
}

export function newTool(name: string, url: string, fields: Partial<CustomTool> = {}): CustomTool {
  return { name, description: `Does the ${name} step of a test.`, url, method: 'GET', ...fields };
}

/** A target may well refuse a private address, so a refusal of the plainest tool is a matter of set-up. */
export async function toolListener(t: Context) {
  const listener = t.listener('tool');
  async function isTaken(): Promise<boolean> {
    const { at } = await newConversation(t);
    const body = { message, customTools: [newTool('first', listener.open().url)] };
    return ![400, 403].includes((await t.api.sendMessage({ ...at, body, unjudged: true }).response()).status);
  }
  if (!(await t.aside(() => t.run.once('tool address', isTaken))).value)
    t.skip("The target refuses the tool listener's URL. Set listeners.tool.publicUrl to a public HTTPS address.");
  return listener;
}

export const secretsHidden = rule({
  id: 'elva/tools/secrets-hidden',
  promise: "A tool's secrets show in no answer, error or history.",
  ...ofTools,
  harm: 'access',
});

/** It names no operation, so that it sees the answers of all. */
export const secretsSearch = rule({
  id: 'tools/without-address',
  of: secretsHidden,
  also: ['requests/invalid-refused', 'requests/valid-accepted'],
  /** All that can be asked about tools without naming an address, and so without a listener. */
  async check(t) {
    const it = await newConversation(t);
    const tool = newTool('lookup', noAddress.text, { authType: 'bearer', authConfig: newAuthConfig(t) });
    for (const [what, about, customTools] of [
      ['a tool whose url is not a URL', 'format', [tool]],
      ['a tool with no url', 'missing', [{ ...tool, url: undefined }]],
      ['a tool that is not an object', 'type', ['wrong']],
      ['customTools that is not a list', 'type', 'wrong'],
    ] as const) {
      await t.part(what, async () => {
        const request = { ...it.at, body: { message, customTools }, invalid: true, about };
        const answer = await t.send('sendMessage', request).response();
        const cause = answer.ok ? about : undefined;
        t.expect.soft(answer, what, { rule: 'requests/invalid-refused', cause }).toBeRefused(400);
        if (about === 'format') await readAll(t, it);
      });
    }
    await t.part('no tools', () =>
      t.api.sendMessage({ ...it.at, body: { message, customTools: [] }, about: 'no-tools' }),
    );
  },
  onAnswer({ verify }, { text, request, operation, status }) {
    const received = secretIn(text);
    if (received === undefined && !secretIn(JSON.stringify(request.body ?? ''))) return;
    const cause = operation === 'getConversation' ? 'history' : 'answer';
    verify(!received, `The ${status} answer of ${operation} holds a tool's secret.`, { received, operation, cause });
  },
});

export const httpsOnly = rule({
  id: 'elva/tools/https-only',
  promise: 'A tool whose URL is not HTTPS is refused.',
  ...ofTools,
  harm: 'access',
  also: [secretsHidden],
  async check(t) {
    const { url } = (await toolListener(t)).open();
    const it = await newConversation(t);
    const sound = newTool('first', url, { authType: 'basic', authConfig: newAuthConfig(t) });
    const under = (scheme: string) => ({ ...sound, name: 'second', url: url.replace(/^https/i, scheme) });
    const cases = {
      alone: [under('http')],
      'after a sound one': [sound, under('http')],
      'in capitals': [under('HTTP')],
    };
    for (const [how, customTools] of Object.entries(cases)) {
      const send = () => t.api.sendMessage({ ...it.at, body: { message, customTools }, about: 'http-tool' });
      await t.part(how, () => t.expect.soft(send(), `an http: tool (${how})`).toBeRefused(400));
    }
    await t.part('stored', async () => {
      await t.api.sendMessage({ ...it.at, body: { message, customTools: [sound] } });
      await readAll(t, it);
    });
  },
});
