import { basename, join } from 'node:path';
import { publicPackages, root } from '../workspaces.js';
import { listCommands } from './list-commands.js';
import { listExports } from './list-exports.js';

/** The committed listings of the public API, each with the function that gives its text from the build. */
export const listings = [
  ...publicPackages().map((workspace) => ({ name: basename(workspace.folder), list: () => listExports(workspace) })),
  { name: 'command', list: () => listCommands() },
].map((listing) => ({ ...listing, file: join(root, 'test/packaging/listings', `${listing.name}.txt`) }));
