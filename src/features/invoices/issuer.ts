// What the business prints about itself.

import type { Tx } from '../../core/db/database.js';
import { lockCatalog, saveDefinition } from '../../core/tables/catalog.js';
import { postalAddress } from './address.js';
import { ibanIn, pixKeyIn, upiIdIn } from './payment-code/accounts.js';
import type { Payee } from './payment-code/codes.js';

export interface InvoiceSettings {
  name: string | null;
  address: string | null;
  postalCode: string | null;
  city: string | null;
  country: string | null;
  taxId: string | null;
  contact: string | null;
  bankDetails: string | null;
  accountHolder: string | null;
  iban: string | null;
  bic: string | null;
  pixKey: string | null;
  upiId: string | null;
  legalNote: string | null;
  taxExemption: string | null;
  logoId: number | null;
  paymentDays: number;
  pricesIncludeTax: boolean | null;
  numberFormat: string | null;
}

export type Issuer = InvoiceSettings & { name: string };

/** Undefined until the business has given its name. */
export async function readIssuer(tx: Tx): Promise<Issuer | undefined> {
  const settings = await readInvoiceSettings(tx);
  return settings?.name ? { ...settings, name: settings.name } : undefined;
}

export async function readInvoiceSettings(tx: Tx): Promise<InvoiceSettings | null> {
  return tx.issuer.findUnique({ where: { id: 1 }, omit: { id: true } });
}

/** An account within the free text serves where none was given apart. */
export function payeeOf(settings: InvoiceSettings | null): Payee {
  if (!settings) return {};
  const { name, accountHolder, iban, bic, pixKey, upiId, bankDetails } = settings;
  return {
    name: name ?? undefined,
    holder: accountHolder ?? undefined,
    city: postalAddress({ ...settings, country: null }).city,
    iban: iban ?? ibanIn(bankDetails ?? ''),
    bic: bic ?? undefined,
    pixKey: pixKey ?? pixKeyIn(bankDetails ?? ''),
    upiId: upiId ?? upiIdIn(bankDetails ?? ''),
  };
}

export async function saveInvoiceSettings(tx: Tx, settings: Partial<InvoiceSettings>): Promise<void> {
  await tx.issuer.createMany({ data: [{ id: 1 }], skipDuplicates: true });
  await tx.issuer.update({ where: { id: 1 }, data: settings });
  if (typeof settings.pricesIncludeTax === 'boolean') await setColumnDefaults(tx, settings.pricesIncludeTax);
}

/** So that a draft or a quote which is added as a plain record follows the setting too. */
async function setColumnDefaults(tx: Tx, includesTax: boolean): Promise<void> {
  for (const table of (await lockCatalog(tx)).values()) {
    if (!table.builtIn || !['invoice', 'quote'].includes(table.key)) continue;
    const columns = table.columns.map((each) =>
      each.key === 'prices_include_tax' ? { ...each, default: includesTax } : each,
    );
    await saveDefinition(tx, { ...table, columns });
  }
}
