import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { deployment, tagsOnly } from './against.ts';
import { type Point, soatToKillRunsOn } from './killed-runs.ts';

test('after two runs were killed, clean removes what both made and nothing else', async () => {
  const { command, target, deletable, kill, clean } = await soatToKillRunsOn();
  const before = await deletable();
  const journals = () => readdirSync(command.at('turnwise-report')).filter((name) => name.startsWith('journal-'));

  expect(await kill({ at: ({ operation }) => operation === 'createChat', arrives: true })).toBe(true);
  const inMidRun: Point['at'] = ({ operation }, count) => count >= 70 && operation === 'addConversationMessage';
  expect(await kill({ at: inMidRun, arrives: false })).toBe(true);
  expect(journals()).toHaveLength(2);
  expect(await deletable()).not.toEqual(before);

  // Another key finds none of the run's things, which must not pass for their being gone.
  const wrong = await command.run('clean', '--token', target.tenants[1].revokedToken ?? 'sk_wrong');
  expect([wrong.code, journals().length], wrong.stderr).toEqual([1, 2]);

  const { code, stdout } = await clean();
  expect([code, await deletable(), journals()], stdout).toEqual([0, before, []]);
  expect(stdout).toContain('cleaned up 1 chat.');
}, 180_000);

test('a run finds and removes what a create made whose answer was lost', async () => {
  const lost: string[] = [];
  const { run, target, directUrl } = await deployment('soat', async ({ operation }, next) => {
    const reply = await next();
    if (operation !== 'createConversation' || lost.length > 0) return reply;
    lost.push(reply.body.id);
    return { status: 504, text: 'Gateway Timeout' };
  });
  await run(tagsOnly, { limits: { readLagMs: 0 } });
  const headers = { authorization: `Bearer ${target.tenants[0].token}` };
  expect((await fetch(`${directUrl}/api/v1/conversations/${lost[0]}`, { headers })).status).toBe(404);
  expect(lost).toHaveLength(1);
});
