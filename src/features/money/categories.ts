// How a category counts: in profit or outside it, and with which tax. Its choice in the table's definition holds that.
import { Exact } from '../../core/i18n/numerals.js';
import type { Option, Table, Value } from '../../core/tables/table.js';
import { TEXTS } from './texts.js';

/** Without either, a category is in profit and has the business's standard rate. */
export type CategorySettings = { outsideProfit?: boolean; taxRate?: string };

const NO_TAX: CategorySettings = { taxRate: '0' };
const OUTSIDE: CategorySettings = { ...NO_TAX, outsideProfit: true };
const { categories: LABELS } = TEXTS;

export const OWN_TRANSFER = { key: 'own_transfer', label: LABELS.ownTransfer, settings: OUTSIDE };
export const PRIVATE = { key: 'private', label: LABELS.private, settings: OUTSIDE };

const ON_BOTH_SIDES: Option[] = [
  { key: 'loan', label: LABELS.loan, settings: OUTSIDE },
  { key: 'tax_payment', label: LABELS.taxPayment, settings: OUTSIDE },
  OWN_TRANSFER,
  PRIVATE,
  { key: 'other', label: LABELS.other },
];

export const EXPENSE_CATEGORIES: Option[] = [
  { key: 'materials', label: LABELS.materials },
  { key: 'equipment', label: LABELS.equipment },
  { key: 'office', label: LABELS.office },
  { key: 'software', label: LABELS.software },
  { key: 'rent', label: LABELS.rent },
  { key: 'utilities', label: LABELS.utilities },
  { key: 'travel', label: LABELS.travel },
  { key: 'fuel', label: LABELS.fuel },
  { key: 'mileage', label: LABELS.mileage, settings: NO_TAX },
  { key: 'meals', label: LABELS.meals },
  { key: 'marketing', label: LABELS.marketing },
  { key: 'services', label: LABELS.services },
  { key: 'wages', label: LABELS.wages, settings: NO_TAX },
  { key: 'insurance', label: LABELS.insurance, settings: NO_TAX },
  { key: 'fees', label: LABELS.fees, settings: NO_TAX },
  { key: 'taxes', label: LABELS.taxes, settings: NO_TAX },
  ...ON_BOTH_SIDES,
];

export const REVENUE_CATEGORIES: Option[] = [
  { key: 'sales', label: LABELS.sales },
  { key: 'services', label: LABELS.services },
  { key: 'rent', label: LABELS.rent },
  { key: 'interest', label: LABELS.interest, settings: NO_TAX },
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
