// Two servers that nobody here wrote, each with its own OpenAPI document. Their settings turn off whatever calls out.
import { randomUUID } from 'node:crypto';
import { freePort } from '../free-port.ts';
import { createHome, install } from './process.ts';

export interface RealServer {
  url: string;
  /** Where it serves its document. */
  spec: string;
  /** The value of the Authorization header. */
  authorization: string;
  /** The same for a second user, if the server has users. */
  otherAuthorization?: string;
  stop(): Promise<void>;
}

export interface StartOptions {
  /** The origin by which clients reach it, if that is not its own. */
  publicOrigin?: string;
  /** More variables for its environment. */
  variables?: Record<string, string>;
}

const giteaSettings = (port: number, origin: string) => `[server]
HTTP_ADDR = 127.0.0.1
HTTP_PORT = ${port}
ROOT_URL = ${origin}/
DISABLE_SSH = true
OFFLINE_MODE = true
[database]
DB_TYPE = sqlite3
SQLITE_JOURNAL_MODE = WAL
[security]
INSTALL_LOCK = true
DISABLE_WEBHOOKS = true
DISABLE_GIT_HOOKS = true
[repository]
DISABLE_MIGRATIONS = true
[mirror]
ENABLED = false
[actions]
ENABLED = false
[oauth2]
ENABLED = false
[openid]
ENABLE_OPENID_SIGNIN = false
[cron.update_checker]
ENABLED = false
`;

/** Gitea, with two users called `one` and `two`. */
export async function startGitea({ publicOrigin, variables }: StartOptions = {}): Promise<RealServer> {
  const { home, write, run, serve } = createHome(await install('gitea', ['gitea=1.25.5']), variables);
  const port = await freePort();
  const url = `http://127.0.0.1:${port}`;
  write('app.ini', giteaSettings(port, publicOrigin ?? url));
  const where = ['--work-path', home, '--config', `${home}/app.ini`];
  await run(['migrate', ...where]);

  async function addUser(name: string): Promise<string> {
    const user = ['--username', name, ...where];
    const account = ['--email', `${name}@example.invalid`, '--password', randomUUID(), '--must-change-password=false'];
    await run(['admin', 'user', 'create', ...user, ...account]);
    return `token ${await run(['admin', 'user', 'generate-access-token', ...user, '--scopes', 'all', '--raw'])}`;
  }
  const authorization = await addUser('one');
  const otherAuthorization = await addUser('two');

  const stop = await serve(['web', ...where], `${url}/api/healthz`);
  return { url, spec: `${url}/swagger.v1.json`, authorization, otherAuthorization, stop };
}

export async function startPrefect({ variables }: StartOptions = {}): Promise<RealServer> {
  const program = await install('prefect', ['prefect=3.6.23', 'python=3.11', 'sqlalchemy<2.1']);
  const login = `user:${randomUUID()}`;
  const { serve } = createHome(program, {
    ...variables,
    PREFECT_SERVER_API_AUTH_STRING: login,
    PREFECT_SERVER_ANALYTICS_ENABLED: 'false',
  });
  const port = String(await freePort());
  const url = `http://127.0.0.1:${port}/api`;
  const flags = ['--host', '127.0.0.1', '--port', port, '--no-services', '--no-ui', '--analytics-off'];
  const stop = await serve(['server', 'start', ...flags], `${url}/health`);
  return { url, spec: `${url}/openapi.json`, authorization: `Basic ${btoa(login)}`, stop };
}
