// `generate` writes for any document. The rest are its parts, of which the SDK and the domain package make their own.
export { type Method, planMethod, schemasOfMethods } from './client/methods.ts';
export { generate } from './generate.ts';
export type { NamedApi } from './model/name-api.ts';
export { prepareApi } from './model/prepare-api.ts';
export { constantPool, importedType, literal, plugin, schemaType } from './plugins/dsl.ts';
export { type MethodsOptions, methodsPlugin } from './plugins/methods.ts';
export { operationsPlugin } from './plugins/operations.ts';
export { schemasToRender, typesPlugin } from './plugins/types.ts';
export { CHECKED_PARTS, validatorPlugin, zodPlugin } from './plugins/validator.ts';
export { render } from './render.ts';
export { planHandler, schemasOfHandlers } from './server/handlers.ts';
export { assertionsOf, planRoutes } from './server/routes.ts';
export { headerOf, writeFiles } from './write-files.ts';
