import type { Tx } from '../db/database.js';

export interface BusinessDefaults {
  currency: string;
  /** A fraction below 1, as a decimal string. */
  taxRate: string;
  timezone: string;
  locale: string;
}

export interface Business extends BusinessDefaults {
  /** Random, so that two installations can share one Redis. */
  installationId: string;
  /** Rises with every change to a table's definition. */
  catalogVersion: number;
  /** Rises when a table shows someone less than before, so that chats forget what they showed. */
  rightsVersion: number;
  connectedToMeta: boolean;
  /** The business's WhatsApp number in digits, once Meta has named it. */
  displayNumber: string | null;
}

export async function readBusiness(tx: Tx): Promise<Business> {
  return tx.business.findUniqueOrThrow({ where: { id: 1 } });
}

/** The defaults count at the first start only, so moving to another machine changes nothing. */
export async function ensureBusiness(tx: Tx, defaults: BusinessDefaults): Promise<Business> {
  await tx.business.createMany({ data: [{ id: 1, ...defaults }], skipDuplicates: true });
  return readBusiness(tx);
}
