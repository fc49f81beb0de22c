import { randomUUID } from 'node:crypto';
import { mkdir, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { errorCode, fileError } from './file-error.ts';

/**
 * Writes a file so that a reader sees the old content or all of the new. Missing folders are made.
 * Pass `mode: 0o600` for a file with secrets. Otherwise a file that exists keeps its mode.
 */
export async function writeFileAtomic(path: string, content: string, options: { mode?: number } = {}): Promise<void> {
  const target = await realpath(path).catch(() => path);
  const existing = await stat(target).catch(() => undefined);
  const temporary = `${target}.${randomUUID().slice(0, 8)}.tmp`;
  try {
    // A rename would replace a pipe or a device, such as /dev/stdout.
    if (existing && !existing.isFile()) return await writeFile(target, content);
    await mkdir(dirname(target), { recursive: true }).catch((error: unknown) => {
      if (errorCode(error) !== 'EEXIST') throw error;
    });
    await writeFile(temporary, content, { mode: options.mode ?? existing?.mode, flush: true });
    await rename(temporary, target);
  } catch (cause) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw fileError(`write ${path}`, cause);
  }
}
