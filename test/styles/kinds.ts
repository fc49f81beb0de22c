export type Kind = 'project' | 'task' | 'comment' | 'label';

interface Shape {
  /** The things that its path goes through. */
  above: Kind[];
  /** What a client writes, as schemas. `name` is required. */
  fields: Record<string, { type: string; default?: unknown; writeOnly?: boolean; [keyword: string]: unknown }>;
  filter?: string;
}

const name = { type: 'string', minLength: 1, maxLength: 80, pattern: '\\S' };
const text = { type: 'string', maxLength: 2000, default: '' };

/** A label belongs to a project too, but names it in its body. */
export const kinds: Record<Kind, Shape> = {
  project: {
    above: [],
    fields: {
      name,
      description: text,
      contact: { type: 'string', format: 'email' },
      secret: { type: 'string', maxLength: 80, writeOnly: true },
    },
  },
  task: {
    above: ['project'],
    fields: {
      name,
      notes: text,
      points: { type: 'integer', minimum: 0, maximum: 1000, default: 1 },
      billable: { type: 'boolean', default: true },
      priority: { type: 'string', enum: ['low', 'normal', 'high'], default: 'normal' },
    },
    filter: 'priority',
  },
  comment: { above: ['project', 'task'], fields: { name, text } },
  label: { above: [], fields: { name, description: text } },
};

export const kindNames = Object.keys(kinds) as Kind[];

export const collectionPath = (kind: Kind) =>
  `${kinds[kind].above.map((parent) => `/${parent}s/{${parent}_id}`).join('')}/${kind}s`;
