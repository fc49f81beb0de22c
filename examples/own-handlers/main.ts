import { createApp } from './app.ts';

const { SOAT_KEY, PORT = '4020' } = process.env;
if (!SOAT_KEY) {
  console.error('Set SOAT_KEY to the key that callers must send.');
  process.exit(2);
}

createApp(new Map([[SOAT_KEY, 'proj_1']])).listen(Number(PORT), '127.0.0.1', (error) => {
  if (error) throw error;
  console.log(`Listening on http://127.0.0.1:${PORT}`);
});
