// Loaded before each snippet: the values of globals.d.ts.
import { createDomus } from '@turnwise/sdk/domus';
import { createElva } from '@turnwise/sdk/elva';
import { createSoat } from '@turnwise/sdk/soat';
import { createVelents } from '@turnwise/sdk/velents';

const { SNIPPET_CONTEXT } = process.env;
const { api, options } = JSON.parse(SNIPPET_CONTEXT);

Object.assign(globalThis, options[api], {
  elva: createElva(options.elva),
  soat: createSoat(options.soat),
  velents: createVelents(options.velents),
  domus: createDomus(options.domus),
});
