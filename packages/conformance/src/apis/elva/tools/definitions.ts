import type { CustomTool, CustomToolAuth } from '../../../generated/elva/types.gen.ts';
import { newConversation } from '../model/conversation.ts';
import type { ElvaTrial } from '../types.ts';

const secretPrefix = 'toolsecret';
/** With its colon it is nine bytes, so the password's base64 starts the same way in every basic header. */
const username = 'turnwise';
const secretForms = [secretPrefix, btoa(secretPrefix.slice(0, 9))];

/** Made-up credentials for every auth type. */
export function newAuthConfig(t: ElvaTrial): Required<CustomToolAuth> {
  const secret = (): string => `${secretPrefix}-${t.mark()}`;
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

/**
 * The tool listener, if the target takes its address. A target may well refuse a private one, so a refusal of the
 * plainest tool is a matter of set-up.
 */
export async function toolListener(t: ElvaTrial): Promise<ReturnType<typeof t.listener<'tool'>>> {
  const listener = t.listener('tool');
  const isTaken = async (): Promise<boolean> => {
    const { at } = await newConversation(t);
    const body = { message: 'Say hello.', customTools: [newTool('first', listener.open().url)] };
    const { status } = await t.call('sendMessage', { ...at, body, unjudged: true });
    return status !== 400 && status !== 403;
  };
  if (!(await t.trail.aside(() => t.shared('tool address', isTaken))).value)
    t.skip("The target refuses the tool listener's URL. Set listeners.tool.publicUrl to a public HTTPS address.");
  return listener;
}
