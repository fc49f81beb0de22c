import { z } from 'zod';
import type { ApiName } from './api-names.ts';
import { domusConfig } from './apis/domus.ts';
import { elvaConfig } from './apis/elva.ts';
import { soatConfig } from './apis/soat.ts';
import { velentsConfig } from './apis/velents.ts';
import { genericConfig } from './generic-schema.ts';
import type { TargetConfig } from './target-schema.ts';

const count = (description: string) => z.number().int().min(0).optional().describe(description);
const positive = (description: string) => z.number().positive().optional().describe(description);

const limits = z.strictObject({
  requests: positive('The most requests per API, clean-up included. Default: 1400, or more for a large document.'),
  seconds: positive('The most seconds per API, before clean-up. Default: 300, or more for a large document.'),
  requestsPerSecond: positive('The highest request rate per API. Default: no limit.'),
  concurrency: z.number().int().min(1).optional().describe('How many scenarios run at once per API. Default: 4.'),
  modelTurns: count('The most model turns per API. Default: 80, and no limit on a disposable target.'),
  timeoutMs: positive('How long one answer may take, body included. Default: 30000, and more for a model turn.'),
  readLagMs: count('The longest that a read may trail a write and be a warning, not an error. Default: 3000.'),
  responseBytes: positive('The largest response body or stream. Default: 16777216.'),
  readOnly: z.boolean().optional().describe('True sends only requests that change nothing.'),
});

const listener = z.strictObject({
  host: z.string().optional().describe('The address to bind. Default: 127.0.0.1.'),
  port: z.number().int().min(0).max(65535).optional().describe('The port to bind. Default: a free one.'),
  publicUrl: z.string().optional().describe('The URL at which the target reaches this listener, behind a tunnel.'),
});

const listeners = z.strictObject({
  webhook: listener.optional().describe('Receives webhooks, over HTTP.'),
  tool: listener
    .extend({
      cert: z.string().optional().describe('The certificate, as PEM text or a file. Default: a self-signed one.'),
      key: z.string().optional().meta({ description: 'Its private key, as PEM text or a file.', writeOnly: true }),
    })
    .optional()
    .describe('Receives tool calls, over HTTPS.'),
  model: listener
    .extend({
      models: z.array(z.string()).min(1).optional().describe('The names in its model list. It answers to any.'),
    })
    .optional()
    .describe("A model that answers as OpenAI's (under /v1), Anthropic's or Ollama's does."),
});

const network = z.strictObject({
  ca: z.string().optional().describe('A private CA to trust as well, as PEM text or a file.'),
  proxy: z.string().optional().meta({
    description: 'The URL of an HTTP proxy for all requests. Default: as HTTPS_PROXY, HTTP_PROXY and NO_PROXY say.',
    writeOnly: true,
  }),
  noProxy: z.string().optional().describe('Hosts to reach without any proxy, written as in NO_PROXY.'),
});

const builtIns = z.strictObject({
  elva: elvaConfig.optional(),
  soat: soatConfig.optional(),
  velents: velentsConfig.optional(),
  domus: domusConfig.optional(),
} satisfies Record<ApiName, unknown>);

const withApis = <Apis extends z.ZodType>(apis: Apis) =>
  z.strictObject({
    $schema: z.string().optional(),
    formatVersion: z.literal(1).optional(),
    apis,
    strict: z.boolean().optional().describe('True makes warnings fail the run.'),
    limits: limits.optional(),
    listeners: listeners.optional().describe('Each listener that is named here is started. `{}` takes its defaults.'),
    network: network.optional(),
  });

export const configSchema = withApis(builtIns.catchall(genericConfig));

/** The schema of a config whose other APIs have these names. Any further name is refused as a misspelt one. */
export function configSchemaWith(names: string[]): z.ZodType {
  return withApis(builtIns.extend(Object.fromEntries(names.map((name) => [name, genericConfig.optional()]))));
}

export type BuiltInEntries = z.infer<typeof builtIns>;
export type GenericEntry = z.infer<typeof genericConfig>;
export type Settings = Omit<z.infer<typeof configSchema>, 'apis'>;
export type ApiEntry = TargetConfig & { write?: boolean };

/** A config that has been read: what to check, with which credentials, and within which limits. */
export interface Config extends Settings {
  apis: Record<string, ApiEntry | undefined>;
}

export type { ApiName };
export type LimitsConfig = z.infer<typeof limits>;
export type ListenersConfig = z.infer<typeof listeners>;
export type NetworkConfig = z.infer<typeof network>;
