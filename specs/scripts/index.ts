export { apis, type BundleKind, bundlePath, type OpenApiDocument, readBundle, readVendorProse } from './bundles.ts';
