import { parseJson } from './parse-json.ts';
import { parseYaml } from './parse-yaml.ts';
import { pasteDamage } from './paste-damage.ts';
import { type Parsed, refusal } from './problem.ts';
import { type ReadTextOptions, readTextFile } from './read-text-file.ts';
import { isUserError, UserError } from './user-error.ts';
import { type ValidateOptions, validateParsed } from './validate.ts';

export interface ReadDataOptions<T> extends ReadTextOptions, ValidateOptions<T> {
  /** Changes the data before variables are filled in, so that a part which is dropped needs none. */
  adjust?: (data: unknown) => unknown;
}

/** Reads JSON or YAML as people save it. A mistake throws a `UserError` with the file, line, key and remedy. */
export async function readDataFile<T = unknown>(path: string, options: ReadDataOptions<T>): Promise<T> {
  return parseData(await readTextFile(path, options), path, options);
}

/** The same for text that is already at hand. `path` names it in errors. */
export function parseData<T = unknown>(text: string, path: string, options: ReadDataOptions<T>): T {
  const parsed = parse(text, path);
  if (parsed.data === null || parsed.data === undefined) {
    throw new UserError(`${path}: The ${options.kind} file is empty. Fill it in, as JSON or YAML.`);
  }
  return validateParsed({ ...parsed, data: options.adjust?.(parsed.data) ?? parsed.data }, path, options);
}

function parse(text: string, path: string): Parsed {
  const isJson = !/\.ya?ml$/i.test(path) && /^\s*(\{|\[|\/[/*])/.test(text);
  try {
    return isJson ? parseJson(text, path) : parseYaml(text, path);
  } catch (error) {
    const damage = pasteDamage(text);
    if (damage.length === 0 || !isUserError(error)) throw error;
    throw new UserError(`${refusal(path, damage).message}\n${error.message}`);
  }
}
