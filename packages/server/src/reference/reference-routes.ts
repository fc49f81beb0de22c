import { createRequire } from 'node:module';
import { basename, dirname } from 'node:path';
import type { RequestHandler } from 'express';
import type { Mount } from '../http/create-app.ts';
import { pageScript, pageStyle, referencePage } from './page.ts';

const KINDS = ['reference', 'contract'];
const SWAGGER_FILES = ['swagger-ui-bundle.js', 'swagger-ui.css'];
// The page loads nothing from anywhere else, and a token typed into it can go nowhere else.
const POLICY = "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'";

/** The specs of the served APIs and the pages that show them, by path. */
export function referenceRoutes(mounts: Mount[]): Record<string, RequestHandler> {
  const names = mounts.map(({ api }) => api.name);
  const routes: Record<string, RequestHandler> = {
    '/docs': (_request, response) => response.redirect(`/docs/${names[0]}`),
    '/docs/assets/page.js': (_request, response) => void response.type('js').send(pageScript),
    '/docs/assets/page.css': (_request, response) => void response.type('css').send(pageStyle),
  };
  for (const name of SWAGGER_FILES) routes[`/docs/assets/${name}`] = swaggerFile(name);
  for (const mount of mounts) {
    const { name } = mount.api;
    routes[`/docs/${name}`] = (_request, response) =>
      void response.setHeader('content-security-policy', POLICY).send(referencePage(name, names));
    for (const kind of KINDS) routes[`/specs/${name}.${kind}.json`] = bundle(mount, kind);
  }
  return routes;
}

/** A bundle whose `servers` lead to where the API is mounted. */
function bundle({ api, prefix }: Mount, kind: string): RequestHandler {
  return async (_request, response) => {
    const { bundles } = await import('../generated/bundles.ts');
    const document: { servers: { url: string }[] } = JSON.parse(bundles[`${api.name}.${kind}`] as string);
    const url = `${prefix}${document.servers[0]?.url ?? ''}`.replace(/\/$/, '') || '/';
    response.json({ ...document, servers: [{ url, description: 'This server' }] });
  };
}

function swaggerFile(name: string): RequestHandler {
  return (_request, response) => {
    const path = createRequire(import.meta.url).resolve(`swagger-ui-dist/${name}`);
    // With a root, a folder such as .pnpm in the path does not count as a hidden file.
    response.sendFile(basename(path), { root: dirname(path), headers: { 'cache-control': 'max-age=3600' } });
  };
}
