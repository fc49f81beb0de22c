import type { Crash, Loose } from '../fault.ts';
import { on } from '../layers.ts';

type Kind = [id: string, input: string, strikes: (body: Loose) => boolean, answer: Loose];

function crashesOf(operation: string, kinds: Kind[]): Crash[] {
  return kinds.map(([id, input, strikesObject, answer]) => {
    const strikes = (body: Loose): boolean => body?.constructor === Object && strikesObject(body);
    const layer = on(operation, async (request, next) => {
      if (!strikes(request.body)) return next();
      // An empty body takes the request past authentication and the rate limiter, as a crash would, and stores nothing.
      const reply = await next({ ...request, body: {} });
      return reply.status === 400 || reply.status === 422 ? { ...reply, status: 500, body: answer } : reply;
    });
    return {
      id: `crash-on-${id}`,
      does: `${operation} answers 500 to ${input}.`,
      rules: ['contract/no-server-error'],
      operations: [operation],
      strikes,
      layers: () => ({ api: layer }),
    };
  });
}

const isGiven = (value: unknown): boolean => value !== undefined && value !== null;
const hasNul = (text: unknown): boolean => typeof text === 'string' && text.includes('\0');

/** A production server tells nothing of the cause, so only the requests tell these three apart. */
const opaque = { error: 'Internal Server Error' };

export const soatCrashes = crashesOf('addConversationMessage', [
  ['nul', 'U+0000 in the text', ({ message }) => hasNul(message), opaque],
  [
    'position',
    'a position that is no number',
    ({ position }) => isGiven(position) && typeof position !== 'number',
    opaque,
  ],
  [
    'role',
    'an unknown role',
    ({ role }) => typeof role === 'string' && !/^(user|assistant|system)$/.test(role),
    opaque,
  ],
]);

export const elvaCrashes = crashesOf('addManualMessage', [
  [
    'emoji',
    'a character outside the basic plane',
    ({ message }) => typeof message === 'string' && /[\u{10000}-\u{10ffff}]/u.test(message),
    { error: 'Incorrect string value for column "content"' },
  ],
  [
    'username',
    'a username that is no string',
    ({ username }) => isGiven(username) && typeof username !== 'string',
    { error: 'username.trim is not a function' },
  ],
  [
    'no-message',
    'a body with no message',
    ({ message }) => message === undefined,
    { error: "Cannot read properties of undefined (reading 'length')" },
  ],
]);

export const velentsCrashes = crashesOf('createTicket', [
  [
    'long-subject',
    'a subject of more than 255 characters',
    ({ subject }) => typeof subject === 'string' && subject.length > 255,
    { message: 'Data too long for column "subject"' },
  ],
  [
    'tags',
    'tags that are no list',
    ({ tags }) => isGiven(tags) && !Array.isArray(tags),
    { message: 'foreach() argument must be of type array' },
  ],
  [
    'priority',
    'an unknown priority',
    ({ priority }) => typeof priority === 'string' && !/^(low|normal|high|urgent)$/.test(priority),
    { message: 'Not a valid backing value for enum Priority' },
  ],
]);

const failure = (message: string) => ({ code: 50000, message, data: null });

export const domusCrashes = crashesOf('sendChatMessage', [
  [
    'nul',
    'U+0000 in a text',
    ({ contents }) => Array.isArray(contents) && contents.some((block) => hasNul(block?.content)),
    failure('invalid byte sequence for encoding "UTF8": 0x00'),
  ],
  [
    'no-blocks',
    'an empty list of contents',
    ({ contents }) => Array.isArray(contents) && contents.length === 0,
    failure('index out of range [0] with length 0'),
  ],
  [
    'flag',
    'a stream_enabled that is no boolean',
    ({ stream_enabled: flag }) => isGiven(flag) && typeof flag !== 'boolean',
    failure('interface conversion: not a bool'),
  ],
]);
