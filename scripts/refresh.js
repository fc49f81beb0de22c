// Writes again what is committed but derived: the root's repeated fields, the public API's listings, the rule pages and
// the SDK's reference.
import { execSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { listings } from './public-api/index.js';
import { rootManifest } from './root-manifest.js';
import { root } from './workspaces.js';

writeFileSync(join(root, 'package.json'), `${JSON.stringify(rootManifest(), null, 2)}\n`);
execSync('npm install --package-lock-only --ignore-scripts', { cwd: root, stdio: 'inherit' });
execSync('npx --no -- vitest run packages/conformance/test/rule-pages.test.ts test/sdk/reference.test.ts --update', {
  cwd: root,
  stdio: 'inherit',
});
for (const { file, list } of listings) writeFileSync(file, list());
console.log('Read "git diff test/packaging/listings". A line that is gone or changed may break a user\'s program.');
