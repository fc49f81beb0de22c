import { tryJson } from '../core/json.ts';
import { ApiError } from '../errors/api-error.ts';
import { serverWords } from '../errors/server-words.ts';

/** The error for a backend's response that is not 2xx. Its message is the backend's own, ready to be shown. */
export async function refusalOf(response: Response): Promise<ApiError> {
  const { status, headers } = response;
  const text = await response.text().catch(() => '');
  const body = tryJson(text) ?? text;
  const requestId = headers.get('x-request-id') ?? undefined;
  const message = serverWords(body) || `The relay answered ${status}.`;
  return new ApiError(message, { api: 'relay', operation: 'relay', status, body, headers, requestId });
}
