import type { ResourceDeclaration } from '../resources/declaration.ts';
import type { PackRule } from './rule.ts';

/** What an API's document means, beyond what can be inferred from it. */
export interface Pack {
  /** The API that it describes or adds to. */
  name: string;
  /** Its documents, as files beside the pack or as URLs. Default: those of `--spec`, or of the built-in API. */
  spec?: string | string[];
  /** `false` drops one that was inferred. */
  resources?: Record<string, ResourceDeclaration | false>;
  /** The value for each parameter or field of a name, or with `'operationId name'` for that of one operation. */
  values?: Record<string, unknown>;
  rules?: PackRule[];
  /** The file that it came from, for errors. The loader sets it. */
  file?: string;
}

/** Describes an API, or adds to a built-in one. `turnwise check --pack FILE` takes it as the file's default export. */
export function definePack(pack: Omit<Pack, 'file'>): Pack {
  return pack;
}

/** What names a pack in errors. */
export const sourceOf = ({ file, name }: Pack): string => file ?? `the pack ${name}`;
