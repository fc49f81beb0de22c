import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createDomus } from '@turnwise/sdk/domus';
import { createSoat } from '@turnwise/sdk/soat';
import { startServer } from '@turnwise/server';
import { root } from '../../scripts/workspaces.js';
import type { Block } from './pages.ts';

export type Stage = Awaited<ReturnType<typeof createStage>>;

// A read-only check is quick, and can reach a verdict where there is a list to read.
const HAS_LISTS = ['soat', 'domus'];

const toVariable = (field: string) => field.replace(/[A-Z]/g, (letter) => `_${letter}`).toUpperCase();

/** An empty project outside the checkout, in which `turnwise` and `@turnwise/*` are the builds. */
export function createProject() {
  const base = mkdtempSync(join(tmpdir(), 'turnwise-docs-'));
  const folder = join(base, 'project');
  mkdirSync(join(folder, 'node_modules'), { recursive: true });
  symlinkSync(join(root, 'node_modules'), join(base, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules/turnwise'));
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  return { folder, remove: () => rmSync(base, { recursive: true }) };
}

async function giveSomethingToRead(soat: any, domus: any) {
  await createSoat(soat).createConversation({ body: {} });
  await createDomus(domus).sendChatMessage({
    body: {
      contents: [{ id: '1', type: 'text', content: 'Hi' }],
      metadata: { client_instance_id: 'docs', source: 'web' },
      stream_enabled: false,
    },
  });
}

/** A project and a reference server, for the snippets of one page. */
export async function createStage() {
  const { folder, remove } = createProject();
  const server = await startServer({ log: false, timeScale: 60 });
  const entries = Object.entries<any>(server.config.apis);
  const options = Object.fromEntries(entries.map(([api, { url, tenants }]) => [api, { baseUrl: url, ...tenants[0] }]));
  await giveSomethingToRead(options.soat, options.domus);
  const variables = (api: string, prefix = '') =>
    Object.entries<string>(options[api]).map(([field, value]) => [toVariable(prefix + field), value] as const);

  return {
    folder,

    /** The snippet with real values where it has stand-ins. `origin` is that of a server which it starts itself. */
    fill({ given, code, api }: Block, origin = server.url): string {
      const fields = Object.keys(options[api]).sort((a, b) => b.length - a.length);
      const assign = (whole: string, name: string) => {
        const field = fields.find((field) => name.endsWith(field) || name.endsWith(toVariable(field)));
        return field ? `${name}=${options[api][field]}` : whole;
      };
      return `${given}\n${code}`
        .replace(/https:\/\/(\w+)\.example\.com/g, (url, name) => server.urls[name] ?? url)
        .replace(/http:\/\/(127\.0\.0\.1|localhost):4010/g, origin)
        .replace(/(\w+)=\w*…/g, assign);
    },

    /** Runs a program for a snippet, and throws with its output if it fails. */
    run({ api, code }: Block, program: string, args: string[], more: Record<string, string> = {}): Promise<void> {
      const readOnly = HAS_LISTS.includes(api);
      for (const name of ['turnwise.config.json', 'turnwise.config.yaml']) {
        const config = { ...server.config, limits: { readOnly } };
        if (/ init |--write-config/.test(code)) rmSync(join(folder, name), { force: true });
        else writeFileSync(join(folder, name), JSON.stringify(config));
      }
      const { PATH, HOME, NODE_OPTIONS = '' } = process.env;
      const env = {
        ...Object.fromEntries([...entries.flatMap(([name]) => variables(name, `${name}_`)), ...variables(api)]),
        KEY: options[api].token ?? options[api].agentToken,
        SNIPPET_CONTEXT: JSON.stringify({ api, options }),
        NODE_OPTIONS: `${NODE_OPTIONS} --require ${JSON.stringify(join(root, 'test/docs/loopback-only.cjs'))}`,
        SNIPPET_API: api,
        QUICK_FLAGS: readOnly ? '--read-only' : '--runs 1',
        NO_COLOR: '1',
        PATH,
        HOME,
        ...more,
      };
      return new Promise((resolve, reject) => {
        execFile(program, args, { cwd: folder, env, timeout: 170_000 }, (error, stdout, stderr) => {
          if (error) reject(new Error(`The snippet failed:\n${code}\n${stdout.slice(-2000)}${stderr.slice(-2000)}`));
          else resolve();
        });
      });
    },

    async close() {
      await server.close();
      remove();
    },
  };
}
