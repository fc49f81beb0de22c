import { type AnyApi, anyApi } from '@turnwise/domain';

/** Every API that the server can mount. Each loads only when it is served. */
export const registry: Record<string, () => Promise<AnyApi>> = {
  elva: async () => anyApi((await import('@turnwise/domain/elva')).elva),
  soat: async () => anyApi((await import('@turnwise/domain/soat')).soat),
  velents: async () => anyApi((await import('@turnwise/domain/velents')).velents),
  domus: async () => anyApi((await import('@turnwise/domain/domus')).domus),
};
