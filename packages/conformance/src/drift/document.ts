import { UserError } from '@turnwise/files';
import { Flaw, resolve, targetOf } from '@turnwise/openapi';
import { asObject, type JsonObject } from './json.ts';

const LONGEST_CHAIN = 100;

/** An OpenAPI 3 document in one piece. A flaw in it throws a `UserError` that names the file. */
export class Document {
  readonly file: string;
  readonly root: JsonObject;
  readonly #ids = new Map<unknown, number>();

  constructor(file: string, root: unknown) {
    this.file = file;
    this.root = asObject(root);
  }

  /** What a `$ref` points to, and the steps of its pointer. `depth` counts the `$ref`s followed to get here. */
  target(reference: JsonObject, depth: number): { value: unknown; steps: string[] } {
    if (depth > LONGEST_CHAIN) {
      this.fail(
        `The $ref ${JSON.stringify(reference.$ref)} leads through over ${LONGEST_CHAIN} others. Shorten the chain.`,
      );
    }
    return this.#naming(() => targetOf(this.root, reference));
  }

  /** The object itself, or the one that its `$ref`s end at. Keys beside a `$ref` win. Not for schemas. */
  resolve(node: unknown): JsonObject {
    return this.#naming(() => resolve(this.root, node));
  }

  /** A number that stands for this very node. */
  idOf(node: unknown): number {
    const id = this.#ids.get(node) ?? this.#ids.size;
    this.#ids.set(node, id);
    return id;
  }

  fail(problem: string): never {
    throw new UserError(`${this.file}: ${problem}`);
  }

  #naming<Result>(read: () => Result): Result {
    try {
      return read();
    } catch (error) {
      if (error instanceof Flaw) this.fail(error.message);
      throw error;
    }
  }
}
