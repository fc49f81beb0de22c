// To prepare a git dependency, npm runs `npm install` in a temporary clone. Under `--global` that inner run is global
// too: it sets aside the folder that the outer run is filling, and links the clone in its place. The clone is then
// deleted, and the install ends without an error and without a command. This file mends that.
import { execSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  renameSync,
  rmSync,
  unlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Puts the outer run's folder back, and returns it. Does nothing in any other kind of install. */
export function undoGlobalLink(clone, name, { _PACOTE_NO_PREPARE_: isGitInstall, npm_config_global_prefix: prefix }) {
  if (!isGitInstall || !prefix) return undefined;
  const modules = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules');
  const folder = join(modules, name);
  if (!existsSync(folder) || realpathSync(folder) !== realpathSync(clone)) return undefined;

  const setAside = readdirSync(modules).find((entry) => new RegExp(`^\\.${name}-\\w{8}$`).test(entry));
  unlinkSync(folder);
  if (setAside) renameSync(join(modules, setAside), folder);
  else mkdirSync(folder);
  // Parts of dependencies, which the outer run unpacked through the link.
  rmSync(join(clone, 'node_modules'), { recursive: true, force: true, maxRetries: 5 });
  return folder;
}

/** The outer run loses the files that it unpacks while its folder is away, so its dependencies are laid in again. */
export function refillDependencies(folder, { dependencies, optionalDependencies }, env) {
  const project = mkdtempSync(join(tmpdir(), 'turnwise-'));
  try {
    writeFileSync(join(project, 'package.json'), JSON.stringify({ dependencies, optionalDependencies }));
    execSync('npm install --ignore-scripts --no-bin-links --no-package-lock', { cwd: project, env, stdio: 'pipe' });
    cpSync(join(project, 'node_modules'), join(folder, 'node_modules'), { recursive: true });
  } finally {
    rmSync(project, { recursive: true });
  }
}
