import type { Operations } from '../../generated/domus/operations.ts';
import { routes } from '../../generated/domus/routes.ts';
import type { Protocol } from '../../http/handler.ts';

export const domusProtocol: Protocol<Operations> = {
  name: 'domus',
  routes,
  dialect: { refuse: ({ status, message }) => ({ status, body: { code: status * 100, message, data: null } }) },
};

/** The answer of an operation that succeeded. */
export const success = <Data>(data: Data) => ({ status: 200, body: { code: 0, message: null, data } }) as const;
