import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import type { Request } from '../../bench/faults/fault.ts';
import { deployment } from './against.ts';
import { builtCommand } from './built-command.ts';

/** Where to kill a run: at a request, which has taken effect by then or never arrives. No answer to it comes. */
export interface Point {
  at(request: Request, count: number): boolean;
  arrives: boolean;
}

/** A SOAT server that holds other people's things, and the built command to run against it and kill. */
export async function soatToKillRunsOn() {
  let running: { child: ChildProcess; point: Point; count: number } | undefined;
  const { target, directUrl } = await deployment('soat', async (request, next) => {
    const run = running;
    if (!run?.point.at(request, ++run.count)) return next();
    running = undefined;
    if (run.point.arrives) await next();
    run.child.kill('SIGKILL');
    await once(run.child, 'exit');
    throw new Error('The run was killed.');
  });
  const command = builtCommand();
  const config = { apis: { soat: target }, limits: { readLagMs: 500 } };
  writeFileSync(command.at('config.json'), JSON.stringify(config));

  async function send(token: string, path: string, body?: object): Promise<any> {
    const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json' };
    const init = { method: body ? 'POST' : 'GET', headers, body: JSON.stringify(body) };
    return (await fetch(`${directUrl}/api/v1/${path}`, init)).json();
  }
  for (const { token, aiProviderId } of target.tenants) {
    for (const name of [undefined, '', 'Mine']) {
      await send(token, 'conversations', { name });
      await send(token, 'chats', { ai_provider_id: aiProviderId, name });
    }
  }

  return {
    command,
    target,

    /** All that the API can delete, as any of the config's credentials sees it. */
    async deletable(): Promise<unknown[]> {
      const tokens = target.tenants.flatMap((tenant: any) => [tenant.token, tenant.multiProjectJwt ?? []].flat());
      const read = async (token: string) => [(await send(token, 'conversations')).data, await send(token, 'chats')];
      return (await Promise.all(tokens.map(read))).flat(2);
    },

    /** Resolves to whether the run came to the point. */
    async kill(point: Point, ...flags: string[]): Promise<boolean> {
      const child = command.start('check', '--config', 'config.json', ...flags);
      running = { child, point, count: 0 };
      const [, signal] = await once(child, 'exit');
      running = undefined;
      return signal === 'SIGKILL';
    },

    clean: (...flags: string[]) => command.run('clean', '--config', 'config.json', ...flags),
  };
}
