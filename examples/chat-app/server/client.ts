import { createDomus } from '@turnwise/sdk/domus';
import { createElva } from '@turnwise/sdk/elva';
import { createSoat } from '@turnwise/sdk/soat';

// The only line of the app that knows the vendors.
const CLIENTS = { elva: createElva, soat: createSoat, domus: createDomus };

export type Vendor = keyof typeof CLIENTS;

/** A vendor takes what it needs of these, and says which is missing. */
export interface Settings {
  vendor: Vendor;
  baseUrl: string;
  token: string;
  agentId?: string;
  userId?: string;
  familyId?: string;
}

export const VENDORS = Object.keys(CLIENTS) as Vendor[];

export function vendorNamed(name: string | undefined): Vendor {
  const vendor = VENDORS.find((known) => known === name?.trim().toLowerCase());
  if (!vendor) throw new Error(`The vendor cannot be "${name ?? ''}". Set VENDOR to one of: ${VENDORS.join(', ')}.`);
  return vendor;
}

export const createClient = ({ vendor, baseUrl, token, userId = '', familyId = '' }: Settings) =>
  CLIENTS[vendor]({ baseUrl, token, userId, familyId });
