import { LANGUAGES, type Translations } from '../../core/i18n/translate.js';
import { NAME, NOTES } from '../../core/tables/common-columns.js';
import { defineTable, SHARED } from '../../core/tables/define.js';
import { builtInColumn, builtInTable, type Catalog, type Column, type Row } from '../../core/tables/table.js';
import { TEXTS } from './texts.js';

export const CUSTOMER: Column = {
  key: 'customer',
  label: TEXTS.columns.customer,
  type: 'reference',
  references: 'customer',
};

export const LANGUAGE: Column = {
  key: 'language',
  label: TEXTS.columns.language,
  type: 'choice',
  options: LANGUAGES.map((key) => ({ key, label: languageName(key) })),
};

export const customer = defineTable({
  key: 'customer',
  label: CUSTOMER.label,
  description: 'People and firms that buy from the business',
  builtIn: true,
  titleColumn: 'name',
  dateColumn: 'created_at',
  access: SHARED,
  columns: [
    NAME,
    { key: 'email', label: TEXTS.columns.email, type: 'email' },
    { key: 'phone', label: TEXTS.columns.phone, type: 'phone' },
    { key: 'address', label: TEXTS.columns.address, type: 'text' },
    { key: 'postal_code', label: TEXTS.columns.postalCode, type: 'text' },
    { key: 'city', label: TEXTS.columns.city, type: 'text' },
    { key: 'country', label: TEXTS.columns.country, type: 'text' },
    { key: 'tax_id', label: TEXTS.columns.taxId, type: 'text' },
    NOTES,
    { ...LANGUAGE, description: 'Only if said' },
  ],
});

export function languageOfCustomer(catalog: Catalog, row: Row): string | undefined {
  const stored = row[builtInColumn(builtInTable(catalog, 'customer'), 'language').key];
  return LANGUAGES.find((language) => language === stored);
}

function languageName(code: string): Translations {
  const names = LANGUAGES.map((language) => {
    const name = new Intl.DisplayNames(language, { type: 'language' }).of(code) ?? code;
    return [language, name.charAt(0).toLocaleUpperCase(language) + name.slice(1)];
  });
  return Object.fromEntries(names);
}
