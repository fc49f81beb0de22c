// Installs examples/chat-app with this checkout's SDK and mock, and starts it on the mock.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { exampleEnv, installPacked } from './install-example.js';
import { root } from './workspaces.js';

const cwd = join(root, 'examples/chat-app');
console.error('Installing the chat app…');
await installPacked([cwd]);

const app = spawn(process.execPath, ['--import', 'tsx', 'server/on-mock.ts'], {
  cwd,
  env: exampleEnv,
  stdio: 'inherit',
});
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => app.kill(signal));
app.on('exit', (status) => process.exit(status ?? 0));
