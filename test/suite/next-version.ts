import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { check, type SpecOptions } from '@turnwise/conformance';
import { startServer } from '@turnwise/server';
import { bundlePath } from '@turnwise/specs';
import { onTestFinished } from 'vitest';
import { serve } from './against.ts';

export interface Change {
  /** Path segments, each with its new name. `null` removes the routes that have it. */
  segments?: Record<string, string | null>;
  /** Fields of requests and answers, each with its new name. `null` takes it out of answers. */
  fields?: Record<string, string | null>;
  /** Any other change to the document. */
  edit?(document: any): void;
  /** Answers in the server's place, or changes the request that it gets. */
  intercept?(request: { method: string; path: string; body: any }): [status: number, body: unknown] | undefined;
}

/** The reference SOAT server behind a proxy that makes it another version, and that version's document. */
export async function nextVersion({ segments = {}, fields = {}, edit, intercept }: Change) {
  const server = await startServer({ apis: ['soat'], log: false });
  const folder = mkdtempSync(join(tmpdir(), 'turnwise-version-'));
  onTestFinished(async () => {
    rmSync(folder, { recursive: true });
    await server.close();
  });
  const entry = server.config.apis.soat as any;
  const back = (names: object) => Object.fromEntries(Object.entries(names).flatMap(([a, b]) => (b ? [[b, a]] : [])));

  const url = await serve(async (incoming, outgoing) => {
    const [path = '', query] = incoming.url!.split('?');
    const sent = await text(incoming);
    const request = {
      method: incoming.method!,
      path: moved(path, back(segments)),
      body: renamed(parsed(sent), back(fields)),
    };
    const before = JSON.stringify(request.body);
    const isOld = path.split('/').some((segment) => segment in segments);
    const own = isOld ? ([404, { error: 'Not Found' }] as const) : intercept?.(request);
    if (own) return void outgoing.writeHead(own[0], { 'content-type': 'application/json' }).end(JSON.stringify(own[1]));

    const after = JSON.stringify(request.body);
    const { authorization, accept, 'content-type': type } = incoming.headers;
    const answer = await fetch(`${entry.url}${request.path}${query ? `?${query}` : ''}`, {
      method: request.method,
      headers: JSON.parse(JSON.stringify({ authorization, accept, 'content-type': type })),
      body: (after !== before || Object.keys(fields).length > 0 ? after : undefined) ?? (sent || undefined),
    });
    const got = await answer.text();
    outgoing.writeHead(answer.status, { 'content-type': answer.headers.get('content-type') ?? 'text/plain' });
    outgoing.end(JSON.stringify(renamed(parsed(got), fields)) ?? got);
  });

  const document = JSON.parse(readFileSync(bundlePath('soat', 'contract'), 'utf8'), (key, value) => {
    if (key === 'required' && Array.isArray(value))
      return value.flatMap((name) => (name in fields ? (fields[name] ?? []) : name));
    return key === 'properties' ? withKeys(value, fields) : value;
  });
  const kept = Object.entries(document.paths).filter(
    ([path]) => !path.split('/').some((one) => segments[one] === null),
  );
  document.paths = Object.fromEntries(kept.map(([path, item]) => [moved(path, segments), item]));
  edit?.(document);
  const spec = join(folder, 'next.json');
  writeFileSync(spec, JSON.stringify(document));

  const config = { apis: { soat: { ...entry, url } } };
  return {
    spec,
    folder,
    run: (options: SpecOptions = {}) => check({ config, apis: ['soat'], seed: 1, runs: 0, ...options }),
  };
}

const moved = (path: string, names: Change['segments'] = {}) =>
  path.replace(/[^/]+/g, (one) => (Object.hasOwn(names, one) && names[one]) || one);

function withKeys(value: object, names: NonNullable<Change['fields']>): object {
  const nameOf = (key: string) => (Object.hasOwn(names, key) ? names[key] : key);
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, one]) => (nameOf(key) === null ? [] : [[nameOf(key), one]])),
  );
}

/** Tags and metadata hold the caller's own keys. */
function renamed(value: any, names: NonNullable<Change['fields']>): any {
  if (Array.isArray(value)) return value.map((item) => renamed(item, names));
  if (typeof value !== 'object' || value === null) return value;
  const entries = Object.entries(value).map(([key, one]) => [key, key === 'metadata' ? one : renamed(one, names)]);
  return withKeys(Object.fromEntries(entries), names);
}

function parsed(body: string): unknown {
  try {
    return JSON.parse(body);
  } catch {
    return undefined;
  }
}

export const ruleOf = (report: any, id: string) => report.apis.soat.rules.list.find((rule: any) => rule.id === id);
