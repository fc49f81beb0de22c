// What a pack may import. The public entry exports it, and the loader hands it to a pack in the entry's place.
export { default as fc } from 'fast-check';
export type { Paging, ResourceDeclaration } from '../resources/declaration.ts';
export { bodyOf, text } from './given.ts';
export { definePack, type Pack } from './pack.ts';
export { byCursor, byOffset, byPage } from './paging.ts';
export { defineRule, type PackRule, type RuleContext, rulesFor } from './rule.ts';
