export type MediaKind = 'json' | 'form' | 'multipart' | 'events' | 'lines' | 'text' | 'binary';

export function isJsonType(type: string): boolean {
  return /[/+]json$/.test(type) && !type.endsWith('stream+json');
}

/** How a body of this media type is written. `events` are server-sent events, and `lines` are JSON, one a line. */
export function mediaKind(type: string): MediaKind {
  if (isJsonType(type)) return 'json';
  if (type === 'application/x-www-form-urlencoded') return 'form';
  if (type === 'multipart/form-data') return 'multipart';
  if (type === 'text/event-stream') return 'events';
  if (/[/-](ndjson|jsonl|jsonlines|stream\+json)$/.test(type)) return 'lines';
  return /^text\/|[/+]xml$/.test(type) ? 'text' : 'binary';
}
