import { anyApi } from '@turnwise/domain';
import { type Config, type Operations, type Types, velents, type World } from '@turnwise/domain/velents';
import type { Lifecycle, OperationControls } from '../../core/controls.ts';
import { type ApiTraits, MockCore } from '../../core/mock-core.ts';
import type { MockOptions } from '../../core/options.ts';
import { type VelentsArrangements, velentsArrangements } from './arrangements.ts';
import { velentsPoints } from './variations.ts';

export type { MockOptions, Operations as VelentsOperations };

/** A POST that the server would have sent. */
export interface SentWebhook {
  url: string;
  headers: Record<string, string>;
  /** The event, with the keys of the caller's `webhook.body`. */
  body: Types.WebhookEvent & Record<string, unknown>;
}

/** A mock of Velents. */
export interface VelentsMock
  extends Lifecycle<{ velents: Config }>,
    OperationControls<Operations>,
    VelentsArrangements {
  /** The first tenant's, ready for `createVelents`. */
  readonly credentials: Config['tenants'][0] & { baseUrl: string };
  /** Waits for the outbound conversations to end, and resolves to their webhooks, oldest first. None is sent. */
  webhooks(): Promise<SentWebhook[]>;
}

const traits: ApiTraits = {
  api: anyApi(velents),
  openPoints: velentsPoints,
  plainWorld: ({ tenants }: World): World => ({
    tenants: tenants.map((tenant) => ({ ...tenant, agents: tenant.agents?.map(({ id, token }) => ({ id, token })) })),
  }),
};

/** Makes a mock that serves Velents at the root of `baseUrl`. */
export function createVelentsMock(options: MockOptions): VelentsMock {
  const core = new MockCore<Operations, 'velents', Config>(traits, options);
  return {
    credentials: core.credentials,
    ...core.lifecycle(),
    ...core.operationControls(),
    ...velentsArrangements(() => core.session, core.route('createTicket'), core.credentials.supportToken),
    async webhooks() {
      const { session } = core;
      await session.idle();
      return session.sent.map(({ url, headers = {}, body = '{}' }) => ({
        url,
        headers,
        body: core.varied.webhook(JSON.parse(body)),
      }));
    },
  };
}
