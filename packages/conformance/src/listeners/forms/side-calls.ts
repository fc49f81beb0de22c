import { createHash } from 'node:crypto';
import type { ReceivedRequest } from '../received-request.ts';
import { chatCompletions } from './chat-completions.ts';
import { type Fields, record, string, tokensIn } from './chat-form.ts';

const maxInputs = 2048;
const maxDimensions = 8192;
const madeAt = new Date(0).toISOString();

type Answer = [status: number, body: object];

/** Answers what a target asks of a provider besides a reply: its models, embeddings, and a count of tokens. */
export function answerSideCall({ method, path: sent, body }: ReceivedRequest, models: string[]): Answer | undefined {
  const [path, fields] = [sent.replace(/\/$/, ''), record(body)];
  if (method === 'GET') {
    const [, one] = /\/models\/(.+)$/.exec(path) ?? [];
    if (one) return [200, describeModel(one)];
    if (path.endsWith('/api/tags')) return [200, { models: models.map(describeOllamaModel) }];
    if (path.endsWith('/api/version')) return [200, { version: '0.9.0' }];
    if (!path.endsWith('/models')) return undefined;
    const ends = { has_more: false, first_id: models[0], last_id: models.at(-1) };
    return [200, { object: 'list', data: models.map(describeModel), ...ends }];
  }
  if (method !== 'POST' || body === undefined) return undefined;
  if (path.endsWith('/messages/count_tokens')) return [200, { input_tokens: tokensIn(fields.messages) }];
  if (path.endsWith('/api/show')) {
    const { details } = describeOllamaModel(string(fields.model));
    return [200, { details, model_info: {}, capabilities: ['completion', 'tools'] }];
  }
  return /\/(embeddings|api\/embed)$/.test(path) ? embed(path, fields) : undefined;
}

/** With OpenAI's fields and Anthropic's, since both list their models at one path. */
function describeModel(id: string): object {
  return { id, object: 'model', created: 0, owned_by: 'turnwise', type: 'model', display_name: id, created_at: madeAt };
}

function describeOllamaModel(name: string) {
  const details = { parent_model: '', format: 'gguf', family: 'turnwise', families: ['turnwise'] };
  return { name, model: name, modified_at: madeAt, size: 0, digest: '0'.repeat(64), details };
}

function embed(path: string, { model, input, prompt, dimensions: asked, encoding_format }: Fields): Answer {
  // A list of numbers is one text, as tokens.
  const inputs = Array.isArray(input) && typeof input[0] !== 'number' ? input : [input ?? prompt];
  const dimensions = Number(asked ?? usualDimensions(path, string(model)));
  if (inputs.length > maxInputs || !Number.isInteger(dimensions) || dimensions < 1 || dimensions > maxDimensions) {
    return [400, chatCompletions.error(400, `Send at most ${maxInputs} inputs, for 1 to ${maxDimensions} dimensions.`)];
  }
  const vectors = inputs.map((one) => vectorOf(one, dimensions));
  const tokens = tokensIn(inputs);
  if (path.endsWith('/api/embeddings')) return [200, { embedding: [...(vectors[0] ?? [])] }];
  if (path.endsWith('/api/embed'))
    return [200, { model, embeddings: vectors.map((vector) => [...vector]), prompt_eval_count: tokens }];
  const data = vectors.map((vector, index) => {
    const embedding = encoding_format === 'base64' ? Buffer.from(vector.buffer).toString('base64') : [...vector];
    return { object: 'embedding', index, embedding };
  });
  return [200, { object: 'list', model, data, usage: { prompt_tokens: tokens, total_tokens: tokens } }];
}

/** A target's vector column has the width of the model that it names. */
function usualDimensions(path: string, model: string): number {
  if (model.includes('text-embedding-3-large')) return 3072;
  return /\/api\/embed(dings)?$/.test(path) ? 768 : 1536;
}

/** Of length 1, and always the same for the same input. */
function vectorOf(input: unknown, dimensions: number): Float32Array {
  const bytes = createHash('shake256', { outputLength: dimensions })
    .update(JSON.stringify(input ?? ''))
    .digest();
  const values = Float32Array.from(bytes, (byte) => byte - 127.5);
  const length = Math.hypot(...values);
  return values.map((value) => value / length);
}
