import { setTimeout as sleep } from 'node:timers/promises';
import { keys } from '../../examples/boards/server.js';

interface Request {
  operation: string;
  key: string | undefined;
  params: Record<string, string>;
  query: Record<string, string>;
  body: any;
}

interface Reply {
  status: number;
  body?: any;
}

type Next = (request: Request) => Reply;

export interface BoardsFault {
  name: string;
  /** The law that it breaks. */
  law: string;
  does: string;
  /** Switches it on, with state of its own: `start({ fault: create() })`. */
  create(): (request: Request, next: Next) => Reply | Promise<Reply>;
}

const isObject = (body: unknown) => typeof body === 'object' && body !== null && !Array.isArray(body);

/** The first answer that is not a 404 among the tenants, as from a query that lacks its tenant's condition. */
function asAnyTenant(request: Request, next: Next): Reply {
  const replies: Reply[] = keys.map((key: string) => next({ ...request, key }));
  return replies.find(({ status }) => status !== 404) ?? replies[0]!;
}

/** One fault of examples/boards for each law. */
export const faults: BoardsFault[] = [
  {
    name: 'list-keeps-old-title',
    law: 'A write reads back, everywhere that shows it.',
    does: 'The list of cards takes titles from an index that an update does not refresh.',
    create() {
      const index = new Map<string, string>();
      return (request, next) => {
        const reply = next(request);
        if (reply.status === 201 && request.operation === 'createCard') index.set(reply.body.id, reply.body.title);
        if (reply.status === 200 && request.operation === 'listCards')
          for (const card of reply.body.items) card.title = index.get(card.id);
        return reply;
      };
    },
  },
  {
    name: 'update-resets-priority',
    law: 'An update changes only what it names.',
    does: "An update of a card fills in the priority's default, as a create does.",
    create: () => (request, next) =>
      request.operation === 'updateCard' && isObject(request.body)
        ? next({ ...request, body: { priority: 'normal', ...request.body } })
        : next(request),
  },
  {
    name: 'refused-update-half-applied',
    law: 'A refused request changes nothing.',
    does: 'An update of a board saves each valid field, even when it is refused for another.',
    create: () => (request, next) => {
      const reply = next(request);
      if (request.operation === 'updateBoard' && reply.status === 400 && isObject(request.body))
        for (const [name, value] of Object.entries(request.body)) next({ ...request, body: { [name]: value } });
      return reply;
    },
  },
  {
    name: 'removed-card-still-reads',
    law: 'A removed thing is gone.',
    does: 'Removing a card only marks it, and a read by its id does not look at the mark.',
    create() {
      const marked = new Map<string, Reply>();
      return (request, next) => {
        const at = JSON.stringify([request.key, request.params]);
        if (request.operation === 'getCard') return marked.get(at) ?? next(request);
        if (request.operation === 'deleteCard') {
          const card = next({ ...request, operation: 'getCard' });
          if (card.status === 200) marked.set(at, card);
        }
        return next(request);
      };
    },
  },
  {
    name: 'total-ignores-filter',
    law: 'A list holds each thing once, and its pages, filters and totals agree.',
    does: "The total of a filtered list of cards counts all of the board's cards.",
    create: () => (request, next) => {
      const reply = next(request);
      if (request.operation === 'listCards' && reply.status === 200)
        reply.body.total = next({ ...request, query: {} }).body.total;
      return reply;
    },
  },
  {
    name: 'card-through-any-board',
    law: 'A child is not reachable through another parent.',
    does: "A read of a card checks that the board is the caller's, but not that the card is on it.",
    create() {
      const boardOf = new Map<string | undefined, string>();
      return (request, next) => {
        const reply = next(request);
        if (request.operation === 'createCard' && reply.status === 201) boardOf.set(reply.body.id, reply.body.boardId);
        const boardId = boardOf.get(request.params.cardId);
        if (request.operation !== 'getCard' || !boardId) return reply;
        if (next({ ...request, operation: 'getBoard' }).status !== 200) return reply;
        return next({ ...request, params: { ...request.params, boardId } });
      };
    },
  },
  {
    name: 'update-crosses-tenants',
    law: "One tenant cannot reach another's things.",
    does: 'An update finds the board by its id alone.',
    create: () => (request, next) =>
      request.operation === 'updateBoard' && keys.includes(request.key) ? asAnyTenant(request, next) : next(request),
  },
  {
    name: 'concurrent-update-lost',
    law: 'Concurrent writes take effect as if in some order.',
    does: 'An update reads the card, waits for the database, and writes all of it back.',
    create: () => async (request, next) => {
      if (request.operation !== 'updateCard' || !isObject(request.body)) return next(request);
      const card = next({ ...request, operation: 'getCard' }).body;
      await sleep(15);
      return next({ ...request, body: { ...card, ...request.body } });
    },
  },
  {
    name: 'finish-skips-doing',
    law: 'Each state allows and refuses what is declared.',
    does: 'A card that was never started can be finished.',
    create: () => (request, next) => {
      if (request.operation === 'finishCard') next({ ...request, operation: 'startCard' });
      return next(request);
    },
  },
  {
    name: 'cards-listed-without-key',
    law: 'Credentials are required.',
    does: 'The list of cards checks the API key only if one is sent.',
    create: () => (request, next) =>
      request.operation === 'listCards' && request.key === undefined ? asAnyTenant(request, next) : next(request),
  },
];
