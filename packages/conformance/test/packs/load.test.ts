import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { loadPack } from '../../src/packs/load.ts';
import { written } from './folder.ts';

const body = `{ name: 'notes', resources: { note: { list: { operation: 'list', paging: byPage({ limit: 'size' }) } }, tag: false } }`;
const esm = (from: string) => `import { byPage, definePack } from '${from}';\nexport default definePack(${body});`;
const cjs = `const { byPage, definePack } = require('turnwise/conformance');\nmodule.exports = definePack(${body});`;

describe('loadPack', () => {
  it.each<Record<string, string>>([
    { 'pack.ts': `${esm('turnwise/conformance')}\nenum Unused { A }` },
    { 'pack.mjs': esm('@turnwise/conformance') },
    { 'pack.js': esm('turnwise/conformance') },
    { 'pack.cjs': cjs },
    { 'pack.js': cjs },
    { 'pack.mts': "export { default } from './inner.js';", 'inner.ts': esm('turnwise/conformance') },
    { 'pack.mjs': "export { default } from './inner.mjs';", 'inner.mjs': esm('turnwise/conformance') },
  ])('loads a module where no package resolves (%#)', async (files) => {
    expect((await loadPack(written(files))).resources).toEqual({
      note: { list: { operation: 'list', paging: { by: 'page', position: 'page', limit: 'size' } } },
      tag: false,
    });
  });

  it('finds documents beside the pack', async () => {
    const file = written({ 'pack.js': "export default { name: 'a', spec: ['a.yaml', 'https://example.com/b'] };" });
    expect((await loadPack(file)).spec).toEqual([join(dirname(file), 'a.yaml'), 'https://example.com/b']);
  });

  it.each([
    ["export default { name: 'a', resorces: {} };", /pack\.ts: resorces: Unknown key\. Did you mean "resources"\?/],
    [
      "export default { name: 'a', resources: { b: { list: { operation: 'c', pagin: {} } } } };",
      /pack\.ts: resources\.b\.list\.pagin: Unknown key\. Did you mean "paging"\?/,
    ],
    ["export default { name: 'a', rules: [{ id: 'b', promis: 'C.', check() {} }] };", /promis: .*"promise"/],
    ["export default { name: 'a', rules: [{ id: 'b', promise: 'C.', given: { d: 1 } }] };", /given\.d: /],
    ["export default [{ id: 'b', promise: 'C.', check() {} }];", /This is a rule, not a pack/],
    ["export const pack = { name: 'a' };", /pack\.ts: There is no pack/],
    ['\n\nmissing();', /pack\.ts:3: .*missing is not defined/],
    ['\nexport default {;', /cannot be loaded.*pack\.ts:2/],
    ["import './absent.ts';", /cannot be loaded.*absent\.ts/],
  ])('explains %j', async (text, message) => {
    await expect(loadPack(written({ 'pack.ts': text }))).rejects.toMatchObject({
      name: 'UserError',
      message: expect.stringMatching(message),
    });
  });
});
