export { velents as default } from './api.ts';
