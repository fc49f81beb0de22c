import type { Operation } from '../contract/contract.ts';
import type { Resource } from './resource.ts';

/** Where an input's value can come from. */
export type Source =
  | { from: 'pack'; value: unknown }
  /** The key of a thing that the run makes, by its place in the slot. */
  | { from: 'key'; resource: Resource; index: number }
  | { from: 'thing'; resource: Resource; fields: string[] }
  /** A thing that is there already, as another operation shows it. */
  | { from: 'answer'; operation: Operation; fields: string[] }
  | { from: 'example'; value: unknown }
  | { from: 'generated' };

export function describeSource(source: Source): string {
  switch (source.from) {
    case 'key':
      return `the ${source.resource.key[source.index]?.fields[0] ?? 'key'} of a new ${source.resource.name}`;
    case 'thing':
      return `the ${source.fields[0] ?? 'key'} of a new ${source.resource.name}`;
    case 'answer':
      return `${source.fields[0] ? `the ${source.fields[0]}` : 'a value'} that ${source.operation.id} shows`;
    default:
      return { pack: "the pack's value", example: "the document's example", generated: 'a generated value' }[
        source.from
      ];
  }
}
