import { parseArgs } from 'node:util';

/** `--quick` leaves out the slow trials. `--node MAJOR` runs what was installed under that version of Node as well. */
export const { values: flags, positionals: words } = parseArgs({
  allowPositionals: true,
  options: { quick: { type: 'boolean' }, node: { type: 'string', multiple: true, default: [] } },
});
