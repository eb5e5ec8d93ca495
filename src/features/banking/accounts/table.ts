import { NAME } from '../../../core/tables/common-columns.js';
import { CURRENCY, defineTable } from '../../../core/tables/define.js';
import type { Column } from '../../../core/tables/table.js';
import { TEXTS } from '../texts.js';

export const MONEY_ACCOUNT: Column = {
  key: 'money_account',
  label: TEXTS.tables.account,
  type: 'reference',
  references: 'money_account',
};

export const KIND: Column = {
  key: 'kind',
  label: TEXTS.columns.kind,
  type: 'choice',
  required: true,
  default: 'bank',
  options: [
    { key: 'bank', label: TEXTS.accountKinds.bank },
    { key: 'card', label: TEXTS.accountKinds.card },
    { key: 'cash', label: TEXTS.accountKinds.cash },
    { key: 'wallet', label: TEXTS.accountKinds.wallet },
    // What a person has laid out. The account has their name, by which a bank line that pays them back finds it.
    { key: 'staff', label: TEXTS.accountKinds.staff },
  ],
};

export const moneyAccount = defineTable({
  key: 'money_account',
  label: MONEY_ACCOUNT.label,
  description: 'Where money lies: bank accounts, cards, cash boxes',
  builtIn: true,
  hooks: { essential: ['name', 'kind', 'opening_balance', 'opening_date', 'number'] },
  titleColumn: 'name',
  access: { member: { read: 'own', write: 'none' }, viewer: { read: 'all', write: 'none' } },
  columns: [
    NAME,
    KIND,
    { ...CURRENCY, required: true },
    {
      key: 'opening_balance',
      label: TEXTS.columns.openingBalance,
      type: 'money',
      description: 'At the end of opening_date',
    },
    { key: 'opening_date', label: TEXTS.columns.openingDate, type: 'date' },
    { key: 'number', label: TEXTS.columns.accountNumber, type: 'text', description: 'IBAN' },
  ],
});
