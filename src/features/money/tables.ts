import { phrase } from '../../core/i18n/phrase.js';
import { DATE, DESCRIPTION, option } from '../../core/tables/common-columns.js';
import { CURRENCY, defineTable, PERSONAL } from '../../core/tables/define.js';
import type { Column, Option, Table } from '../../core/tables/table.js';
import { CUSTOMER } from '../customers/index.js';
import { PROJECT } from '../projects/index.js';
import { GROSS, NET, OWN_TRANSFER, PRIVATE, TAX, TAX_ASSUMED, TAX_RATE } from './columns.js';
import { MONEY_HOOKS } from './hooks.js';

const OTHER = option('other', 'Other', 'Otros', 'Outros', 'Sonstiges');

const PAYMENT_METHOD: Column = {
  key: 'payment_method',
  label: phrase('Paid by', 'Forma de pago', 'Forma de pagamento', 'Zahlungsart'),
  type: 'choice',
  options: [
    option('cash', 'Cash', 'Efectivo', 'Dinheiro', 'Bar'),
    option('card', 'Card', 'Tarjeta', 'Cartão', 'Karte'),
    option('bank_transfer', 'Bank transfer', 'Transferencia', 'Transferência', 'Überweisung'),
    option('direct_debit', 'Direct debit', 'Domiciliación', 'Débito automático', 'Lastschrift'),
    option('wallet', 'Payment app', 'App de pago', 'App de pagamento', 'Bezahl-App'),
    OTHER,
  ],
};

function moneyTable(
  table: Pick<Table, 'key' | 'label' | 'description'>,
  categories: Option[],
  more: Column[] = [],
): Table {
  return defineTable({
    ...table,
    builtIn: true,
    hooks: MONEY_HOOKS,
    titleColumn: 'description',
    dateColumn: 'date',
    access: PERSONAL,
    columns: [
      DESCRIPTION,
      { ...GROSS, description: 'With tax. Any amount is this one unless the user says net' },
      NET,
      TAX,
      TAX_RATE,
      TAX_ASSUMED,
      {
        key: 'tax_parts',
        label: phrase('Tax by rate', 'Impuesto por tipo', 'Imposto por alíquota', 'Steuer je Satz'),
        type: 'text',
        description: 'JSON, when there are several rates',
        system: true,
      },
      { ...CURRENCY, required: true },
      DATE,
      {
        key: 'category',
        label: phrase('Category', 'Categoría', 'Categoria', 'Kategorie'),
        type: 'choice',
        options: [...categories, OWN_TRANSFER, PRIVATE, OTHER],
      },
      PAYMENT_METHOD,
      ...more,
      CUSTOMER,
      PROJECT,
      { key: 'receipt', label: phrase('Receipt', 'Recibo', 'Recibo', 'Beleg'), type: 'file', system: true },
    ],
  });
}

export const expense = moneyTable(
  { key: 'expense', label: phrase('Expense', 'Gasto', 'Despesa', 'Ausgabe'), description: 'Money paid out' },
  [
    option('materials', 'Materials', 'Materiales', 'Materiais', 'Material'),
    option('equipment', 'Equipment', 'Equipo', 'Equipamento', 'Ausstattung'),
    option('office', 'Office', 'Oficina', 'Escritório', 'Büro'),
    option('software', 'Software', 'Software', 'Software', 'Software'),
    option('rent', 'Rent', 'Alquiler', 'Aluguel', 'Miete'),
    option('utilities', 'Utilities', 'Suministros', 'Contas de consumo', 'Nebenkosten'),
    option('travel', 'Travel', 'Viajes', 'Viagens', 'Reisen'),
    option('fuel', 'Fuel', 'Combustible', 'Combustível', 'Kraftstoff'),
    option('meals', 'Meals', 'Comidas', 'Refeições', 'Verpflegung'),
    option('marketing', 'Marketing', 'Publicidad', 'Marketing', 'Werbung'),
    option('services', 'Services', 'Servicios', 'Serviços', 'Dienstleistungen'),
    option('wages', 'Wages', 'Sueldos', 'Salários', 'Löhne'),
    option('insurance', 'Insurance', 'Seguros', 'Seguros', 'Versicherung'),
    option('fees', 'Fees', 'Comisiones', 'Tarifas', 'Gebühren'),
    option('taxes', 'Taxes', 'Impuestos', 'Impostos', 'Steuern'),
  ],
  [{ key: 'vendor', label: phrase('Vendor', 'Proveedor', 'Fornecedor', 'Lieferant'), type: 'text' }],
);

export const revenue = moneyTable(
  { key: 'revenue', label: phrase('Revenue', 'Ingreso', 'Receita', 'Einnahme'), description: 'Money received' },
  [
    option('sales', 'Sales', 'Ventas', 'Vendas', 'Verkauf'),
    option('services', 'Services', 'Servicios', 'Serviços', 'Dienstleistungen'),
    option('rent', 'Rent', 'Alquiler', 'Aluguel', 'Miete'),
    option('interest', 'Interest', 'Intereses', 'Juros', 'Zinsen'),
  ],
);

/** Whether its records are money that has moved. */
export function isMoneyTable({ builtIn, key }: Table): boolean {
  return Boolean(builtIn) && (key === expense.key || key === revenue.key);
}
