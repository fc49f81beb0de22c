import * as fields from './admin-fields.ts';

const { flag, repeatable, secret, text, id, name, days } = fields;

export interface Verb {
  help: string;
  /** The arguments that follow the verb in its example. */
  example: string;
  flags?: fields.FieldFlag[];
  /** Whether `--tenant` must be given, or narrows a list. */
  tenant?: 'required' | 'filter';
  /** It takes `--file`. */
  file?: boolean;
}

/** Each verb's key holds its arguments too. */
export type Noun = { help: string; verbs: Record<string, Verb> };

type More = Omit<Verb, 'help' | 'example'>;

const verb = (help: string, example: string, more: More = {}): Verb => ({ help, example, ...more });
const inTenant = (help: string, example: string, more: More = {}) =>
  verb(help, example, { ...more, tenant: 'required' });
const list = (example: string, flags: More['flags'] = []) => verb('List them', example, { flags, tenant: 'filter' });
const update = (example: string, more: More) => verb('Change one; an empty value takes a setting away', example, more);

const requiredName = { ...name, required: true };
const content = text('content', 'its text');
const token = (what: string) => secret('token', 'token', what);
const STATUSES = 'human_pending, human_active, resolved or closed';

export const nouns: Record<string, Noun> = {
  tenants: {
    help: "Elva's companies, SOAT's projects, Velents' tenants and Domus' families",
    verbs: {
      list: verb('List them', '--api soat'),
      create: verb('Make an empty one', '--api soat --id shop --name "The Shop"', {
        flags: [id, name, ...fields.tenant],
      }),
    },
  },
  keys: {
    help: 'Bearer keys (elva, soat, velents)',
    verbs: {
      list: list('--api soat --tenant shop'),
      create: inTenant('Make one, and show it this once', '--api soat --tenant shop', {
        flags: [
          ...token('a key of your own'),
          flag('--agent <id>', "velents: make this agent's token, and not a support token", { field: 'agentId' }),
          repeatable('--ability <name>', 'velents: only this ability', 'abilities'),
        ],
      }),
      'revoke [id]': verb('Refuse one, from the next request on', '--api soat --token-env LEAKED_KEY', {
        flags: token('the key itself'),
      }),
    },
  },
  users: {
    help: 'People who sign in with a JWT (soat, domus)',
    verbs: {
      list: list('--api domus'),
      create: inTenant('Make one, with a token', '--api soat --tenant shop --id dana', {
        flags: [id, days, ...fields.member],
        file: true,
      }),
      'token <id>': verb('Sign a new token', 'dana --api soat --days 7', { flags: [days] }),
      'add <id>': inTenant('Let one into a further tenant', 'dana --api soat --tenant "Harbour Books"', {
        flags: fields.member,
        file: true,
      }),
      'remove <id>': inTenant("Close a tenant to all of a user's tokens", 'dana --api soat --tenant shop'),
    },
  },
  agents: {
    help: "Agents, and each Domus family's one assistant",
    verbs: {
      list: list('--api elva'),
      create: inTenant('Make one', '--api soat --tenant shop --id clerk --instructions "Be brief."', {
        flags: [id, ...fields.agent],
        file: true,
      }),
      'update <id>': update('clerk --api soat --name Clerk', { flags: fields.agent, file: true }),
      'delete <id>': verb('Delete one; its conversations stay', 'clerk --api soat'),
    },
  },
  providers: {
    help: 'The models behind agents and chats (elva, soat, domus)',
    verbs: {
      list: list('--api soat'),
      create: inTenant(
        'Make one',
        '--api soat --tenant shop --id local --base-url http://127.0.0.1:8080/v1 --api-key-env MODEL_KEY',
        { flags: [id, ...fields.provider], file: true },
      ),
      'update <id>': update('local --api soat --api-key-env MODEL_KEY', { flags: fields.provider, file: true }),
      'delete <id>': verb('Delete one that no agent uses', 'local --api soat'),
    },
  },
  documents: {
    help: 'Texts that a chat message can name (soat)',
    verbs: {
      list: list('--tenant shop'),
      create: inTenant('Make one', '--tenant shop --id returns --content "Returns are free."', {
        flags: [id, ...content],
      }),
      'update <id>': update('returns --content "Returns are free for 30 days."', { flags: content }),
      'delete <id>': verb('Delete one', 'returns'),
    },
  },
  actors: {
    help: 'Authors of messages (soat)',
    verbs: {
      list: list('--tenant shop'),
      create: inTenant('Make one', '--tenant shop --id ada --name Ada', { flags: [id, requiredName, ...fields.actor] }),
      'update <id>': update('ada --external-id crm-7', { flags: [name, ...fields.actor] }),
    },
  },
  credits: {
    help: 'What turns are paid with (elva)',
    verbs: {
      list: list('--json'),
      'set <amount>': inTenant('Set a balance', '0 --tenant "Harbour Books"'),
      'add <amount>': inTenant('Raise a balance', '500 --tenant "Harbour Books"'),
    },
  },
  categories: {
    help: 'Categories of tickets (velents)',
    verbs: {
      list: list('--tenant 1'),
      create: inTenant('Make one', '--tenant 1 --name Billing', { flags: [requiredName] }),
    },
  },
  tickets: {
    help: "The support desk's side of tickets (velents)",
    verbs: {
      list: list('--status human_pending', [flag('--status <status>', `only those that are ${STATUSES}`)]),
      'show <id>': verb('Show one, with its messages', 'TICKET'),
      'reply <id>': verb('Answer as an operator', 'TICKET --message "It ships today." --status resolved', {
        flags: [
          ...text('message', 'the answer'),
          flag('--operator <name>', 'who answers; the first to do so becomes the assignee'),
          flag('--status <status>', 'move the ticket too'),
        ],
      }),
      'status <id> <status>': verb(`Move one to ${STATUSES}`, 'TICKET closed'),
    },
  },
};
