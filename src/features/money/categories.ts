// How a category counts: in profit or outside it, and with which tax. Its choice in the table's definition holds that.
import { Exact } from '../../core/i18n/numerals.js';
import type { Option, Table, Value } from '../../core/tables/table.js';
import { TEXTS } from './texts.js';

/** Without either, a category is in profit and has the business's standard rate. */
export type CategorySettings = { outsideProfit?: boolean; taxRate?: string };

const NO_TAX: CategorySettings = { taxRate: '0' };
const OUTSIDE: CategorySettings = { ...NO_TAX, outsideProfit: true };

export const OWN_TRANSFER = { key: 'own_transfer', label: TEXTS.categories.ownTransfer, settings: OUTSIDE };
export const PRIVATE = { key: 'private', label: TEXTS.categories.private, settings: OUTSIDE };

const ON_BOTH_SIDES: Option[] = [
  { key: 'loan', label: TEXTS.categories.loan, settings: OUTSIDE },
  { key: 'tax_payment', label: TEXTS.categories.taxPayment, settings: OUTSIDE },
  OWN_TRANSFER,
  PRIVATE,
  { key: 'other', label: TEXTS.categories.other },
];

export const EXPENSE_CATEGORIES: Option[] = [
  { key: 'materials', label: TEXTS.categories.materials },
  { key: 'equipment', label: TEXTS.categories.equipment },
  { key: 'office', label: TEXTS.categories.office },
  { key: 'software', label: TEXTS.categories.software },
  { key: 'rent', label: TEXTS.categories.rent },
  { key: 'utilities', label: TEXTS.categories.utilities },
  { key: 'travel', label: TEXTS.categories.travel },
  { key: 'fuel', label: TEXTS.categories.fuel },
  { key: 'mileage', label: TEXTS.categories.mileage, settings: NO_TAX },
  { key: 'meals', label: TEXTS.categories.meals },
  { key: 'marketing', label: TEXTS.categories.marketing },
  { key: 'services', label: TEXTS.categories.services },
  { key: 'wages', label: TEXTS.categories.wages, settings: NO_TAX },
  { key: 'insurance', label: TEXTS.categories.insurance, settings: NO_TAX },
  { key: 'fees', label: TEXTS.categories.fees, settings: NO_TAX },
  { key: 'taxes', label: TEXTS.categories.taxes, settings: NO_TAX },
  ...ON_BOTH_SIDES,
];

export const REVENUE_CATEGORIES: Option[] = [
  { key: 'sales', label: TEXTS.categories.sales },
  { key: 'services', label: TEXTS.categories.services },
  { key: 'rent', label: TEXTS.categories.rent },
  { key: 'interest', label: TEXTS.categories.interest, settings: NO_TAX },
  ...ON_BOTH_SIDES,
];

/** Archived ones too, since older records keep them. `table` comes from the catalog, as in all of these. */
export function categoriesOf(table: Table): Option[] {
  return table.columns.find(({ key }) => key === 'category')?.options ?? [];
}

export function categorySettings(table: Table, category: Value | undefined): CategorySettings {
  return categoriesOf(table).find(({ key }) => key === category)?.settings ?? {};
}

/** The keys of the categories whose money moves without being earned or spent by the business. */
export function outsideProfit(table: Table): string[] {
  return categoriesOf(table).flatMap(({ key, settings }) => (settings?.outsideProfit ? key : []));
}

export function withoutTax(table: Table): string[] {
  return categoriesOf(table).flatMap(({ key, settings }) =>
    new Exact(String(settings?.taxRate ?? 1)).isZero() ? key : [],
  );
}
