// How the business keeps its accounts today. Whatever reports on a range of days asks `policiesOver` instead.
import type { Tx } from '../../../core/db/database.js';

export const TAX_BASES = ['payments', 'invoices'] as const;
export type TaxBasis = (typeof TAX_BASES)[number];

export const CHARTS = ['SKR03', 'SKR04'] as const;
export type Chart = (typeof CHARTS)[number];

/** What the admin has changed of one account: its name in the journal, and its number in either chart. */
export type AccountOverride = { name?: string } & Partial<Record<Chart, string>>;

export type AccountingSettings = {
  salesBasis: TaxBasis;
  purchasesBasis: TaxBasis;
  chart: Chart;
  /** By the account's key in the default chart. */
  accounts: Record<string, AccountOverride>;
  datevAdviser: number | null;
  datevClient: number | null;
};

const DEFAULTS: AccountingSettings = {
  salesBasis: 'payments',
  purchasesBasis: 'payments',
  chart: 'SKR03',
  accounts: {},
  datevAdviser: null,
  datevClient: null,
};

export async function readSettings(tx: Tx): Promise<AccountingSettings> {
  const stored = await tx.accountingSettings.findUnique({ where: { id: 1 } });
  return { ...DEFAULTS, ...(stored?.settings as Partial<AccountingSettings> | undefined) };
}

export async function storeSettings(tx: Tx, settings: AccountingSettings): Promise<void> {
  await tx.accountingSettings.upsert({ where: { id: 1 }, create: { id: 1, settings }, update: { settings } });
}
