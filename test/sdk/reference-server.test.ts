import type { Hooks } from '@turnwise/sdk';
import { createSoat } from '@turnwise/sdk/soat';
import { startServer } from '@turnwise/server';
import { apis, readBundle } from '@turnwise/specs';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startPrism } from './prism.ts';
import { domusTour } from './tours/domus.ts';
import { elvaTour } from './tours/elva.ts';
import { soatTour } from './tours/soat.ts';
import type { Tour } from './tours/tour.ts';
import { velentsTour } from './tours/velents.ts';

const tours: Record<string, Tour> = { domus: domusTour, elva: elvaTour, soat: soatTour, velents: velentsTour };

async function start(api: string) {
  const server = await startServer({ apis: [api], log: false, outbound: { allow: ['127.0.0.1'] } });
  onTestFinished(server.close);
  const { url, tenants } = server.config.apis[api] as any;
  return { url, tenant: tenants[0] };
}

/** Runs an API's tour, and gives the operations that succeeded and whatever Prism objected to. */
async function tour(api: string, baseUrl: string, tenant: unknown) {
  const served = new Set<string>();
  const violations: string[] = [];
  const hooks: Hooks = {
    onResponse({ operation }, { ok, headers }) {
      if (ok) served.add(operation);
      if (headers.has('sl-violations')) violations.push(`${operation}: ${headers.get('sl-violations')}`);
    },
  };
  await tours[api]!({ baseUrl, hooks, maxRetries: 0 }, tenant);
  return { served, violations };
}

describe.each(apis)('every method of %s', (api) => {
  const operations = Object.values(readBundle(api, 'contract').paths).flatMap((item) => Object.values<any>(item));
  const served = new Set(operations.flatMap(({ operationId }) => operationId ?? []));

  test('works against the reference server', async () => {
    const { url, tenant } = await start(api);
    expect(await tour(api, url, tenant)).toEqual({ served, violations: [] });
  });

  test("passes Prism's validating proxy", async () => {
    const { url, tenant } = await start(api);
    expect(await tour(api, await startPrism(api, url), tenant)).toEqual({ served, violations: [] });
  });
});

test('that proxy does object to a call that breaks the spec', async () => {
  const { url, tenant } = await start('soat');
  const soat = createSoat({ baseUrl: await startPrism('soat', url), token: tenant.token });
  const error = await soat.createConversation({ body: { status: 'archived' as any } }).catch((error) => error);
  expect(error).toMatchObject({ status: 422, body: { validation: [{ location: ['body', 'status'] }] } });
});
