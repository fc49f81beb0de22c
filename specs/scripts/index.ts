export { apis, type BundleKind, bundlePath, type OpenApiDocument, readBundle, readVendorProse } from './bundles.ts';
export { type JsonSchema, toJsonSchema } from './json-schema.ts';
