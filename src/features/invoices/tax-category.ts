// Why a line has no tax. The law wants the reason on the invoice, and an e-invoice has a code for each kind.
import { say } from '../../core/i18n/translate.js';
import { Refusal } from '../../core/refusal.js';
import type { BooksContext } from '../../core/tables/context.js';
import { builtInColumn, type Column, type Row, type Table } from '../../core/tables/table.js';
import type { InvoiceLine, InvoiceSnapshot } from './snapshot.js';
import { TEXTS } from './texts.js';

export const TAX_CATEGORIES = ['zero_rated', 'exempt', 'reverse_charge'] as const;
export type TaxCategory = (typeof TAX_CATEGORIES)[number];

export const TAX_CATEGORY_COLUMNS: Column[] = [
  {
    key: 'tax_category',
    label: TEXTS.columns.taxCategory,
    type: 'choice',
    description: 'Only if said',
    options: TAX_CATEGORIES.map((key) => ({ key, label: TEXTS.taxCategories[key] })),
  },
  { key: 'tax_reason', label: TEXTS.columns.taxReason, type: 'text' },
];

/** The values of these columns by identity, since an owner may have had columns with their keys before. */
export function taxCategoryOf(table: Table, line: Row): Row {
  return Object.fromEntries(TAX_CATEGORY_COLUMNS.map(({ key }) => [key, line[builtInColumn(table, key).key] ?? null]));
}

/** The other way round. */
export function withTaxCategory(table: Table, { tax_category = null, tax_reason = null, ...line }: Row): Row {
  const keyOf = (identity: string): string => builtInColumn(table, identity).key;
  return { ...line, [keyOf('tax_category')]: tax_category, [keyOf('tax_reason')]: tax_reason };
}

/** A category sets the rate to zero, and a rate takes the category away. With neither, the usual rate is back. */
export function settleTaxCategory({ actor }: BooksContext, table: Table, given: Row, before?: Row): Row {
  const hasRate = Number(given.tax_rate) > 0;
  if (taxCategoryOf(table, given).tax_category) {
    if (hasRate) throw Refusal.plain('invalid', say(actor.locale, TEXTS.drafts.taxAndNone), 'tax_rate');
    return { ...given, tax_rate: '0' };
  }
  const isCleared = given.tax_rate === null || given[builtInColumn(table, 'tax_category').key] === null;
  if (!before || !taxCategoryOf(table, before).tax_category || !(hasRate || isCleared)) return given;
  return { tax_rate: null, ...given, ...withTaxCategory(table, {}) };
}

export interface Exemption {
  category: TaxCategory;
  /** As it is printed. */
  reason: string;
  /** False for an exempt line that does not say on what ground. */
  isComplete: boolean;
}

/** Undefined for a line with tax, and for one without of which nobody has said why. */
export function exemptionOf({ seller, locale }: InvoiceSnapshot, line: InvoiceLine): Exemption | undefined {
  if (Number(line.rate) !== 0) return undefined;
  const ground = line.taxReason ?? seller.taxExemption;
  const category = line.taxCategory ?? (ground ? 'exempt' : undefined);
  if (!category) return undefined;
  const usual = say(locale, TEXTS.taxNotes[category]);
  if (category === 'exempt') return { category, reason: ground ?? usual, isComplete: Boolean(ground) };
  return { category, reason: [usual, line.taxReason].filter(Boolean).join(' '), isComplete: true };
}
