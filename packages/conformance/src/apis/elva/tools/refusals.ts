import { requests, wire } from '../../../engine/shared-rules.ts';
import { newConversation } from '../model/conversation.ts';
import { tools } from '../rules.ts';
import type { ElvaScenario } from '../types.ts';
import { newAuthConfig, newTool, toolListener } from './definitions.ts';
import { noAddress } from './safety.ts';

const message = 'Say hello.';

/** All that can be asked about tools without naming an address, and so without a listener. */
const withoutAddress: ElvaScenario = {
  id: 'tools/without-address',
  rules: [requests.invalidRefused, tools.secrets, wire.validAccepted],
  async run(t) {
    const { at } = await newConversation(t);
    const tool = newTool('lookup', noAddress.text, { authType: 'bearer', authConfig: newAuthConfig(t) });
    const cases = [
      ['a tool whose url is not a URL', 'format', [tool]],
      ['a tool with no url', 'missing', [{ ...tool, url: undefined }]],
      ['a tool that is not an object', 'type', ['wrong']],
      ['customTools that is not a list', 'type', 'wrong'],
    ] as const;
    for (const [what, about, customTools] of cases) {
      await t.probe(what, async () => {
        const exchange = await t.call('sendMessage', { ...at, body: { message, customTools }, invalid: true, about });
        t.refused(requests.invalidRefused, exchange, what, [400], exchange.ok ? about : undefined);
        if (about === 'format') await t.ok('getConversation', { ...at, query: { include: 'all' } });
      });
    }
    await t.probe('no tools', () =>
      t.ok('sendMessage', { ...at, body: { message, customTools: [] }, about: 'no-tools' }),
    );
  },
};

const withAddress: ElvaScenario = {
  id: 'tools/with-address',
  rules: [tools.httpsOnly, tools.secrets],
  async run(t) {
    const { url } = (await toolListener(t)).open();
    const { at } = await newConversation(t);
    const sound = newTool('first', url, { authType: 'basic', authConfig: newAuthConfig(t) });
    const under = (scheme: string) => ({ ...sound, name: 'second', url: url.replace(/^https/i, scheme) });
    const cases = {
      alone: [under('http')],
      'after a sound one': [sound, under('http')],
      'in capitals': [under('HTTP')],
    };
    for (const [how, customTools] of Object.entries(cases)) {
      await t.probe(how, async () => {
        const exchange = await t.call('sendMessage', { ...at, body: { message, customTools }, about: 'http-tool' });
        t.refused(tools.httpsOnly, exchange, `an http: tool (${how})`, [400]);
      });
    }
    await t.probe('stored', async () => {
      await t.ok('sendMessage', { ...at, body: { message, customTools: [sound] } });
      await t.ok('getConversation', { ...at, query: { include: 'all' } });
    });
  },
};

export const toolRefusalScenarios = [withoutAddress, withAddress];
