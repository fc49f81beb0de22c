export interface Answer {
  status: number;
  headers: Headers;
  text: string;
  body: any;
  /** The `data:` of each server-sent event. */
  events: string[];
}

/** Raw HTTP with a bearer token. A string or byte body is sent as it is, and any other as JSON. */
export function client(baseUrl: string, token?: string, shared: Record<string, string> = {}) {
  return async (method: string, path: string, body?: unknown, headers = {}, signal?: AbortSignal): Promise<Answer> => {
    const raw = body === undefined || typeof body === 'string' || body instanceof Uint8Array;
    const response = await fetch(baseUrl + path, {
      method,
      signal,
      headers: {
        ...(token && { authorization: `Bearer ${token}` }),
        ...(body !== undefined && { 'content-type': 'application/json' }),
        ...shared,
        ...headers,
      },
      body: raw ? (body as any) : JSON.stringify(body),
    });
    const text = await response.text();
    const json = text !== '' && response.headers.get('content-type')?.startsWith('application/json');
    const events = [...text.matchAll(/^data: (.*)$/gm)].map((match) => match[1]!);
    return {
      status: response.status,
      headers: response.headers,
      text,
      body: json ? JSON.parse(text) : undefined,
      events,
    };
  };
}
