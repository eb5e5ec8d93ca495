import { phrase } from '../../core/i18n/phrase.js';
import { NAME, NOTES } from '../../core/tables/common-columns.js';
import { defineTable, SHARED } from '../../core/tables/define.js';
import type { Column } from '../../core/tables/table.js';

export const CUSTOMER: Column = {
  key: 'customer',
  label: phrase('Customer', 'Cliente', 'Cliente', 'Kunde'),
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
    { key: 'email', label: phrase('Email', 'Correo', 'E-mail', 'E-Mail'), type: 'email' },
    { key: 'phone', label: phrase('Phone', 'Teléfono', 'Telefone', 'Telefon'), type: 'phone' },
    { key: 'address', label: phrase('Address', 'Dirección', 'Endereço', 'Anschrift'), type: 'text' },
    { key: 'postal_code', label: phrase('Postal code', 'Código postal', 'Código postal', 'PLZ'), type: 'text' },
    { key: 'city', label: phrase('City', 'Ciudad', 'Cidade', 'Ort'), type: 'text' },
    { key: 'country', label: phrase('Country', 'País', 'País', 'Land'), type: 'text' },
    { key: 'tax_id', label: phrase('Tax id', 'Id. fiscal', 'Id. fiscal', 'Steuernummer'), type: 'text' },
    NOTES,
  ],
});
