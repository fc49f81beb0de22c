import { startServer } from '@turnwise/server';

const { config } = await startServer(JSON.parse(process.argv[2]!));
process.once('disconnect', () => process.exit());
process.send!(config);
