import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { type AddressInfo, connect, createServer } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { TLSSocket } from 'node:tls';
import { generate } from 'selfsigned';
import { onTestFinished } from 'vitest';
import { tempFolder } from './temp-folder.ts';

/** The same database at a URL that speaks PostgreSQL's TLS, with a self-signed certificate for localhost. */
export async function behindTls(database: string): Promise<{ url: string; caFile: string }> {
  const { hostname, port } = new URL(database);
  const { cert, private: key } = await generate([{ name: 'commonName', value: 'localhost' }], {
    keyType: 'ec',
    algorithm: 'sha256',
  });
  const caFile = join(tempFolder(), 'ca.pem');
  writeFileSync(caFile, cert);
  const server = createServer((socket) => {
    socket.once('data', () => {
      socket.write('S');
      const secure = new TLSSocket(socket, { isServer: true, cert, key });
      pipeline(secure, connect(Number(port), hostname), secure, () => {});
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  const host = `localhost:${(server.address() as AddressInfo).port}`;
  return { url: Object.assign(new URL(database), { host }).href, caFile };
}
