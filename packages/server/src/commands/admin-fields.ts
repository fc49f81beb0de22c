import { InvalidArgumentError } from 'commander';
import type { GivenField } from '../admin/read-fields.ts';
import { list } from './setting.ts';

/** A flag that sets one field of a record. */
export interface FieldFlag extends Partial<Pick<GivenField, 'field' | 'from'>> {
  flags: string;
  help: string;
  parse?(text: string, earlier?: string[]): unknown;
  required?: boolean;
}

const MAX_DAYS = 3650;

export const flag = (flags: string, help: string, more: Partial<FieldFlag> = {}): FieldFlag => ({
  flags,
  help,
  ...more,
});

export const repeatable = (flags: string, help: string, field: string): FieldFlag =>
  flag(flags, `${help}; repeatable`, { field, parse: list });

/** A secret is never a flag's value, which the shell's history and the process list would show. */
export const secret = (name: string, field: string, what: string): FieldFlag[] => [
  flag(`--${name}-env <variable>`, `${what}, from this environment variable`, { field, from: 'env' }),
  flag(`--${name}-stdin`, `${what}, from standard input`, { field, from: 'stdin' }),
];

export const text = (name: string, what: string): FieldFlag[] => [
  flag(`--${name} <text>`, what),
  flag(`--${name}-file <file>`, 'the same, from a file; - is standard input', { field: name, from: 'file' }),
];

export const id: FieldFlag = flag('--id <id>', 'its id, in place of a generated one');
export const name: FieldFlag = flag('--name <name>', 'its name');

export const days: FieldFlag = flag('--days <n>', 'how long the token lasts; 30 unless set', {
  parse(typed) {
    if (Number(typed) > 0 && Number(typed) <= MAX_DAYS) return Number(typed);
    throw new InvalidArgumentError(`It must be a number above 0, and at most ${MAX_DAYS}.`);
  },
});

export const tenant: FieldFlag[] = [
  flag('--credits <n>', 'elva: its first balance; a billion unless set'),
  flag('--subdomain <name>', 'velents: its subdomain'),
  flag('--location <place>', 'domus: where the family lives'),
  flag('--locale <tag>', 'domus: such as pt-PT'),
];

export const member: FieldFlag[] = [
  flag('--nickname <name>', 'domus: what the family calls the user'),
  flag('--role <role>', 'domus: such as parent'),
  flag('--birthday <date>', 'domus: as YYYY-MM-DD'),
];

export const agent: FieldFlag[] = [
  name,
  ...text('instructions', 'its system prompt'),
  flag('--provider <id>', 'its provider; without one, the scripted engine answers', { field: 'providerId' }),
  flag('--model <name>', "its model, in place of the provider's default"),
  repeatable('--channel <id>', 'velents: 2 for WhatsApp, 3 for voice', 'channelIds'),
  repeatable('--value-key <key>', 'velents: a column of its batch template', 'valueKeys'),
];

export const provider: FieldFlag[] = [
  flag('--base-url <url>', 'an OpenAI-compatible endpoint; without one, the scripted engine answers'),
  flag('--default-model <name>', 'the model for requests that name none'),
  ...secret('api-key', 'apiKey', "the endpoint's key"),
];

export const actor: FieldFlag[] = [
  flag('--type <type>', 'such as human'),
  flag('--external-id <id>', 'its id elsewhere'),
];
