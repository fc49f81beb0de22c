import { spawn } from 'node:child_process';
import { decodeText } from '@turnwise/files';
import { parseJson, valueAt } from '../contract/json.ts';

const maxOutputBytes = 64 * 1024;

/** Runs a shell command and reads a token from what it prints. No error quotes its output, which may hold secrets. */
export async function tokenFromCommand(command: string, cwd: string | undefined, timeoutMs: number): Promise<string> {
  const output = decodeText(await outputOf(command, cwd, timeoutMs)).trim();
  if (output === '') throw new Error('the command printed nothing');
  const json = parseJson(output);
  const named = ['access_token', 'accessToken', 'token'].map((key) => valueAt(json, [key]));
  const token = [json, ...named].find((value) => typeof value === 'string');
  if (typeof token === 'string') return token;
  if (typeof json === 'object') throw new Error('the command printed JSON with no access_token, accessToken or token');
  if (/[\r\n]/.test(output)) throw new Error('the command printed more than one line, and must print the token alone');
  return output;
}

function outputOf(command: string, cwd: string | undefined, timeoutMs: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    // In a process group of its own, so that what the shell has started can be ended with it.
    const detached = process.platform !== 'win32';
    const child = spawn(command, { shell: true, cwd, detached, stdio: ['ignore', 'pipe', 'ignore'] });
    const giveUp = (why: string): void => {
      reject(new Error(why));
      child.stdout.destroy();
      try {
        if (child.pid) process.kill(detached ? -child.pid : child.pid, 'SIGKILL');
      } catch {
        // It has ended by itself meanwhile.
      }
    };
    const timer = setTimeout(() => giveUp(`the command did not end within ${timeoutMs / 1000} s`), timeoutMs);
    let output = Buffer.alloc(0);
    child.stdout.on('data', (chunk: Buffer) => {
      output = Buffer.concat([output, chunk]);
      if (output.length > maxOutputBytes) giveUp(`the command printed more than ${maxOutputBytes / 1024} KiB`);
    });
    child.on('error', ({ code }: NodeJS.ErrnoException) => {
      clearTimeout(timer);
      reject(new Error(`the command could not start in ${cwd ?? process.cwd()} (${code})`));
    });
    child.on('close', (code, signal) => {
      clearTimeout(timer);
      if (code === 0) resolve(output);
      else if (code === 127) reject(new Error('the shell did not find the command'));
      else reject(new Error(`the command ended with ${signal ?? `exit code ${code}`}`));
    });
  });
}
