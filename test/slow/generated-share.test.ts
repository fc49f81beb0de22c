import { check } from '@turnwise/conformance';
import { expect, test, vi } from 'vitest';
import { deploy } from '../../bench/faults/deploy.ts';
import { stringsIn } from '../../packages/conformance/src/contract/json.ts';
import { Client } from '../../packages/conformance/src/engine/client.ts';
import { wire } from '../../packages/conformance/src/engine/shared-rules.ts';
import { Trial } from '../../packages/conformance/src/engine/trial.ts';
import { lookalikes, pieces } from '../../packages/conformance/src/values/pieces.ts';
import { apis } from '../suite/against.ts';

const hazards = Object.values(pieces).flat();
const isGenerated = (text: string): boolean =>
  lookalikes.flat().includes(text.replace(/^turnwise-\S+ | turnwise-\S+$/, '')) ||
  hazards.filter((piece) => text.includes(piece)).length >= 3;

test('half of a default run is generated', async () => {
  const send = vi.spyOn(Client.prototype, 'send');
  const rows = [];
  for (const api of apis) {
    const { config, close } = await deploy(api, []);
    const { requests } = await check({ config, seed: 1 }).finally(close);
    const row = { api, requests, random: 0, carrying: 0, restOfWalks: 0 };
    // A request that a limit or a setting has kept back was never sent.
    const sent = send.mock.calls.filter((_, at) => send.mock.settledResults[at]?.type === 'fulfilled');
    send.mockClear();
    for (const [, call, t] of sent) {
      if (!(t instanceof Trial)) continue;
      const { scenario, input } = t.violation(wire.answers, { message: '' }).recipe;
      if (scenario.endsWith('/random')) row.random++;
      else if ([...stringsIn(call.body)].some(([text]) => isGenerated(text))) row.carrying++;
      else if ([...stringsIn(input)].some(([text]) => isGenerated(text))) row.restOfWalks++;
    }
    rows.push(row);
  }
  console.table(rows);
  const generated = rows.reduce((sum, row) => sum + row.random + row.carrying + row.restOfWalks, 0);
  expect(generated / rows.reduce((sum, row) => sum + row.requests, 0)).toBeGreaterThanOrEqual(0.5);
}, 240_000);
