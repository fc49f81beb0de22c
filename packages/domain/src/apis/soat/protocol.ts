import type { Operations } from '../../generated/soat/operations.ts';
import { routes } from '../../generated/soat/routes.ts';
import type { Protocol } from '../../http/handler.ts';

export const soatProtocol: Protocol<Operations> = {
  name: 'soat',
  routes,
  dialect: {
    refuse: ({ status, message }) => ({ status, body: { error: message } }),
    streamError: ({ message }) => ({ error: message }),
  },
};
