import type { Tx } from './db/database.js';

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

/** Changes to users, keys, saved queries and tables take turns on this one lock, until their transaction ends. */
export async function lockBusiness(tx: Tx): Promise<void> {
  await tx.$executeRaw`SELECT FROM business FOR NO KEY UPDATE`;
}

/** The defaults apply only until the first start or record, so moving to another machine later changes nothing. */
export async function ensureBusiness(tx: Tx, defaults: BusinessDefaults): Promise<Business> {
  const settled = await tx.business.findFirst({ where: { hasStarted: true } });
  if (settled) return settled;
  const { currency, taxRate, timezone, locale } = defaults;
  await tx.$executeRaw`
    INSERT INTO business (id, currency, tax_rate, timezone, locale) VALUES (1, ${currency}, ${taxRate}, ${timezone}, ${locale})
    ON CONFLICT (id) DO UPDATE SET (currency, tax_rate, timezone, locale) = (${currency}, ${taxRate}, ${timezone}, ${locale})
    WHERE NOT business.has_started AND NOT EXISTS (SELECT FROM edits WHERE record_id IS NOT NULL)`;
  return readBusiness(tx);
}

export async function noteStart(tx: Tx): Promise<void> {
  await tx.$executeRaw`UPDATE business SET has_started = true WHERE NOT has_started`;
}
