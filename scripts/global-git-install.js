// To prepare a git dependency, npm runs `npm install` in a temporary clone. Under `--global` that inner run is global
// too: it sets aside the folder that the outer run is filling, and links the clone in its place. The clone is then
// deleted, and the install ends without an error and without a command. This puts the folder back.
import { cpSync, existsSync, mkdirSync, readdirSync, realpathSync, renameSync, rmSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

export function undoGlobalLink(clone, name, { _PACOTE_NO_PREPARE_: isGitInstall, npm_config_global_prefix: prefix }) {
  if (!isGitInstall || !prefix) return;
  const modules = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules');
  const folder = join(modules, name);
  if (!existsSync(folder) || realpathSync(folder) !== realpathSync(clone)) return;

  const setAside = readdirSync(modules).find((entry) => new RegExp(`^\\.${name}-\\w{8}$`).test(entry));
  unlinkSync(folder);
  if (setAside) renameSync(join(modules, setAside), folder);
  else mkdirSync(folder);

  // Dependencies that the outer run unpacked in the meantime went through the link.
  const strays = join(clone, 'node_modules');
  if (!existsSync(strays)) return;
  cpSync(strays, join(folder, 'node_modules'), { recursive: true });
  rmSync(strays, { recursive: true });
}
