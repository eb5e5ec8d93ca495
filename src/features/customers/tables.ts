import { NAME, NOTES } from '../../core/tables/common-columns.js';
import { defineTable, SHARED } from '../../core/tables/define.js';
import type { Column } from '../../core/tables/table.js';
import { TEXTS } from './texts.js';

export const CUSTOMER: Column = {
  key: 'customer',
  label: TEXTS.columns.customer,
  type: 'reference',
  references: 'customer',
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
  ],
});
