import type { Operations } from '../../generated/domus/operations.ts';
import { routes } from '../../generated/domus/routes.ts';
import type { Protocol } from '../../http/handler.ts';

export const domusProtocol: Protocol<Operations> = {
  name: 'domus',
  routes,
  dialect: {
    refuse({ status: cause, message }) {
      // The vendor answers every unexpected failure with 500, and so a model's too.
      const status = cause === 502 ? 500 : cause;
      return { status, body: { code: status * 100, message, data: null } };
    },
  },
};

/** The answer of an operation that succeeded. */
export const success = <Data>(data: Data) => ({ status: 200, body: { code: 0, message: null, data } }) as const;
