import type { AdminApi } from './admin-api.ts';

/** What can be managed in each API. */
export const adminRegistry: Record<string, () => Promise<{ admin: AdminApi }>> = {
  elva: () => import('../apis/elva/admin.ts'),
  soat: () => import('../apis/soat/admin.ts'),
  velents: () => import('../apis/velents/admin.ts'),
  domus: () => import('../apis/domus/admin.ts'),
};
