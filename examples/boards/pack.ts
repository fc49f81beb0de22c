import { byOffset, definePack } from 'turnwise/conformance';

const page = { rows: 'items', total: 'total', paging: byOffset({ defaultLimit: 20 }), order: 'oldest-first' } as const;

export default definePack({
  name: 'boards',
  spec: 'openapi.yaml',
  resources: {
    board: {
      create: 'createBoard',
      read: 'getBoard',
      update: 'updateBoard',
      remove: 'deleteBoard',
      list: { operation: 'listBoards', ...page, filters: { kind: 'kind' } },
    },
    card: {
      parent: 'board',
      create: 'createCard',
      read: 'getCard',
      update: 'updateCard',
      remove: 'deleteCard',
      list: { operation: 'listCards', ...page, filters: { status: 'status', priority: 'priority' } },
      states: {
        field: 'status',
        initial: 'todo',
        transitions: [
          { operation: 'startCard', from: 'todo', to: 'doing' },
          { operation: 'finishCard', from: 'doing', to: 'done' },
          { operation: 'reopenCard', from: 'done', to: 'todo' },
        ],
      },
    },
  },
});
