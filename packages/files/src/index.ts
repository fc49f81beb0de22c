export { decodeText } from './decode.ts';
export type { Env } from './expand-env.ts';
export { nearest, suggest } from './nearest.ts';
export { parseData, readDataFile } from './read-data-file.ts';
export { readText, readTextFile } from './read-text-file.ts';
export { isUserError, UserError } from './user-error.ts';
export { validateData } from './validate.ts';
export { writeFileAtomic } from './write-file-atomic.ts';
