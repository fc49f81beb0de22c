import { UserError } from '@turnwise/files';
import type { Contract, Operation, Schema } from '../contract/contract.ts';
import { unknownName, unknownOperation } from './names.ts';
import { type Pack, sourceOf } from './pack.ts';
import { alternativesTo } from './schema-paths.ts';

const shown = 10;

/** What is wrong with a pack, each mistake by the key that has it. */
export class Mistakes {
  readonly #lines: string[] = [];
  readonly #source: string;
  readonly #contract: Contract;

  constructor(pack: Pack, contract: Contract) {
    this.#source = sourceOf(pack);
    this.#contract = contract;
  }

  add(key: string, message: string): void {
    this.#lines.push(`${this.#source}: ${key}: ${message}`);
  }

  /** Notes a name that is not among the known ones. */
  name(key: string, kind: string, name: string, known: string[], where?: string): void {
    if (!known.includes(name)) this.add(key, unknownName(kind, name, [...new Set(known)], where));
  }

  field(key: string, path: string | undefined, schemas: Schema[], where: string): void {
    const others = alternativesTo(path ?? '', schemas);
    if (others) this.name(key, 'field', path ?? '', others, where);
  }

  operation(key: string, id: string): Operation | undefined {
    const operation = this.#contract.operations.get(id);
    if (!operation) this.add(key, unknownOperation(this.#contract, id));
    return operation;
  }

  throwAny(): void {
    const more = this.#lines.length > shown ? [`…and ${this.#lines.length - shown} more.`] : [];
    if (this.#lines.length > 0) throw new UserError([...this.#lines.slice(0, shown), ...more].join('\n'));
  }
}
