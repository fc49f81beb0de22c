import { randomUUID } from 'node:crypto';
import { accept, boardFields, boardFilters, cardFields, cardFilters, paging, Refusal } from './input.js';

/**
 * The operations by id, over one tenant's boards. Each takes `{ params, query, body }` and returns the answer's body.
 * None of them waits, so concurrent requests take effect one after the other.
 */
export function createTenant() {
  const boards = new Map();
  const cardsByBoard = new Map();
  const boardAt = ({ boardId }) => found(boards.get(boardId), 'board');
  const cardsAt = ({ boardId }) => found(cardsByBoard.get(boardId), 'board');
  const cardAt = (params) => found(cardsAt(params).get(params.cardId), 'card');

  function move(card, from, to) {
    if (card.status !== from) throw new Refusal(409, `The card's status must be ${from}, and it is ${card.status}.`);
    return change(card, { status: to });
  }

  return {
    createBoard({ body }) {
      const board = add(boards, {
        kind: 'team',
        color: '#808080',
        contact: null,
        ...accept(body, boardFields, ['name']),
      });
      cardsByBoard.set(board.id, new Map());
      return board;
    },
    listBoards: ({ query }) => page(boards, query, boardFilters),
    getBoard: ({ params }) => boardAt(params),
    updateBoard: ({ params, body }) => change(boardAt(params), accept(body, boardFields)),
    deleteBoard({ params }) {
      const { id } = boardAt(params);
      boards.delete(id);
      cardsByBoard.delete(id);
    },

    createCard({ params, body }) {
      const defaults = { notes: '', priority: 'normal', points: 0, dueOn: null, labels: [] };
      const fields = accept(body, cardFields, ['title']);
      return add(cardsAt(params), { boardId: params.boardId, status: 'todo', ...defaults, ...fields });
    },
    listCards: ({ params, query }) => page(cardsAt(params), query, cardFilters),
    getCard: ({ params }) => cardAt(params),
    updateCard: ({ params, body }) => change(cardAt(params), accept(body, cardFields)),
    deleteCard({ params }) {
      cardsAt(params).delete(cardAt(params).id);
    },
    startCard: ({ params }) => move(cardAt(params), 'todo', 'doing'),
    finishCard: ({ params }) => move(cardAt(params), 'doing', 'done'),
    reopenCard: ({ params }) => move(cardAt(params), 'done', 'todo'),
  };
}

function found(thing, noun) {
  if (!thing) throw new Refusal(404, `There is no such ${noun}.`);
  return thing;
}

function add(things, fields) {
  const now = new Date().toISOString();
  const thing = { id: randomUUID(), ...fields, createdAt: now, updatedAt: now };
  things.set(thing.id, thing);
  return thing;
}

function change(thing, fields) {
  return Object.assign(thing, fields, { updatedAt: new Date().toISOString() });
}

function page(things, query, filters) {
  const { offset = 0, limit = 20 } = accept(query, paging);
  const wanted = Object.entries(accept(query, filters));
  const all = [...things.values()].filter((thing) => wanted.every(([name, value]) => thing[name] === value));
  return { items: all.slice(Number(offset), Number(offset) + Number(limit)), total: all.length };
}
