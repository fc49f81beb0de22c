import { UserError } from './user-error.ts';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file. Check the path.',
  EISDIR: 'it is a folder. Name a file.',
  ENOTDIR: 'a part of its path is a file, not a folder. Check the path.',
  EACCES: 'permission is denied. Check its owner and mode.',
  EPERM: 'permission is denied. Check its owner and mode.',
  EROFS: 'the disk is read-only. Choose another place.',
  ENOSPC: 'the disk is full. Free some space.',
};

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Words a system error. `action` reads like "read the config file a.yaml". */
export function fileError(action: string, cause: unknown): UserError {
  const reason = CAUSES[errorCode(cause) ?? ''] ?? (cause instanceof Error ? cause.message : String(cause));
  return new UserError(`Cannot ${action}: ${reason}`, { cause });
}
