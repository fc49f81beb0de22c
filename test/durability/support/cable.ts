import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';

/** `cut` resets every connection, as a database that restarts does. `silent` passes nothing on, as a lost network. */
export type Fault = 'cut' | 'silent';

/** A TCP relay in front of a database, and the URL that leads through it. */
export async function cableTo(db: string) {
  const { hostname, port } = new URL(db);
  const sockets = new Set<Socket>();
  const track = (socket: Socket) => {
    sockets.add(socket.on('error', () => {}).on('close', () => sockets.delete(socket)));
    return socket;
  };
  const cutAll = () => {
    for (const socket of sockets) socket.destroy();
  };
  let fault: Fault | undefined;

  const relay = createServer({ noDelay: true }, (near) => {
    track(near);
    if (fault === 'cut') return near.destroy();
    const far = track(connect({ host: hostname, port: Number(port || 5432), noDelay: true }));
    near.on('data', (data) => fault || far.write(data)).on('close', () => far.destroy());
    far.on('data', (data) => fault || near.write(data)).on('close', () => near.destroy());
  });
  await once(relay.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    relay.close();
    cutAll();
  });

  return {
    url: Object.assign(new URL(db), { host: `127.0.0.1:${(relay.address() as any).port}` }).href,
    fail(how: Fault) {
      fault = how;
      if (how === 'cut') cutAll();
    },
    mend() {
      fault = undefined;
      cutAll();
    },
  };
}
