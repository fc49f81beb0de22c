// Starts the app on a real deployment, which the environment describes.
import { startApp } from './app.ts';
import { vendorNamed } from './client.ts';

const { VENDOR, BASE_URL = '', TOKEN = '', AGENT_ID, USER_ID, FAMILY_ID, PORT = 3000 } = process.env;
const ids = { agentId: AGENT_ID, userId: USER_ID, familyId: FAMILY_ID };
const { url } = await startApp({ vendor: vendorNamed(VENDOR), baseUrl: BASE_URL, token: TOKEN, ...ids }, Number(PORT));
console.log(`The chat is at ${url}`);
