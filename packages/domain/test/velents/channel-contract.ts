import { expect, test } from 'vitest';
import type { Channel, ChannelCall, Exchange } from '../../src/index.ts';

export const callWith = (more: Partial<ChannelCall> = {}): ChannelCall => ({
  id: '1',
  medium: 'voice',
  phone: '+12025550143',
  values: {},
  exchanges: 0,
  signal: new AbortController().signal,
  ...more,
});

async function playOut(channel: Channel, call: ChannelCall): Promise<Exchange[]> {
  const exchange = await channel.next(call);
  return exchange ? [exchange, ...(await playOut(channel, { ...call, exchanges: call.exchanges + 1 }))] : [];
}

/** What every channel must do. Each channel that `create` makes stands for another process. */
export function channelContract(create: () => Channel) {
  test.each(['voice', 'whatsapp'] as const)('a %s conversation opens, has exchanges and ends', async (medium) => {
    const [channel, call] = [create(), callWith({ medium })];
    expect(await channel.open(call)).toMatch(/\S/);
    const exchanges = await playOut(channel, call);
    expect(exchanges.length).toBeGreaterThan(0);
    for (const exchange of exchanges)
      expect(exchange).toMatchObject({ customer: expect.any(String), agent: expect.any(String) });
  });

  test('another process can repeat a step, and go on from it', async () => {
    const channel = create();
    const greeting = await channel.open(callWith());
    const exchanges = await playOut(channel, callWith());
    expect(await create().open(callWith())).toBe(greeting);
    expect(await playOut(create(), callWith({ exchanges: 1 }))).toEqual(exchanges.slice(1));
  });

  test('an aborted signal rejects with its reason', async () => {
    const call = callWith({ signal: AbortSignal.abort(new Error('Stopped.')) });
    await expect(create().open(call)).rejects.toThrow('Stopped.');
    await expect(create().next(call)).rejects.toThrow('Stopped.');
  });
}
