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
  stop(): Promise<void>;
}

const giteaSettings = (port: number) => `[server]
HTTP_ADDR = 127.0.0.1
HTTP_PORT = ${port}
ROOT_URL = http://127.0.0.1:${port}/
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

/** Gitea, with one user called `one`. */
export async function startGitea(): Promise<RealServer> {
  const { home, write, run, serve } = createHome(await install('gitea', ['gitea=1.25.5']));
  const port = await freePort();
  write('app.ini', giteaSettings(port));
  const where = ['--work-path', home, '--config', `${home}/app.ini`];
  const user = ['--username', 'one'];
  await run(['migrate', ...where]);
  const account = ['--email', 'one@example.invalid', '--password', randomUUID(), '--must-change-password=false'];
  await run(['admin', 'user', 'create', ...user, ...account, ...where]);
  const token = await run(['admin', 'user', 'generate-access-token', ...user, '--scopes', 'all', '--raw', ...where]);

  const url = `http://127.0.0.1:${port}`;
  const stop = await serve(['web', ...where], `${url}/api/healthz`);
  return { url, spec: `${url}/swagger.v1.json`, authorization: `token ${token}`, stop };
}

export async function startPrefect(): Promise<RealServer> {
  const program = await install('prefect', ['prefect=3.6.23', 'python=3.11', 'sqlalchemy<2.1']);
  const login = `user:${randomUUID()}`;
  const { serve } = createHome(program, {
    PREFECT_SERVER_API_AUTH_STRING: login,
    PREFECT_SERVER_ANALYTICS_ENABLED: 'false',
  });
  const port = String(await freePort());
  const url = `http://127.0.0.1:${port}/api`;
  const flags = ['--host', '127.0.0.1', '--port', port, '--no-services', '--no-ui', '--analytics-off'];
  const stop = await serve(['server', 'start', ...flags], `${url}/health`);
  return { url, spec: `${url}/openapi.json`, authorization: `Basic ${btoa(login)}`, stop };
}
