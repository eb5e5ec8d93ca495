// Three months of made-up books to ask questions about. They are one change in the history, and are removed as one.
import { DateTime } from 'luxon';
import type { AppContext } from '../../core/actions/action.js';
import { operatorOf } from '../../core/auth/users.js';
import type { Tx } from '../../core/db/database.js';
import { forWriting, type WriteContext } from '../../core/tables/context.js';
import { recordChange } from '../../core/tables/history.js';
import { addRecord } from '../../core/tables/records.js';
import { identityOf, type Row, type Table } from '../../core/tables/table.js';
import { linkKey } from '../banking/index.js';
import { addDraft, type Issuer, issueDraft } from '../invoices/index.js';

export const STANDING = { action: 'add_samples', undoneById: null };
export const BANK = { name: 'Sample Bank', number: '99900012345' };
/** Its number has the simulator's prefix, so it reaches nobody. */
export const HOTEL = { name: 'Sample Hotel', phone: '+99900000010' };
export const INVOICE_AMOUNT = 1800;
export const BILL = { vendor: 'Sample Sawmill', number: 'S-4711', gross_amount: '640' };
export const SERIES = 'SAMPLE-';
const MONTHS = 3;

/** The sample invoice takes none of the business's numbers, and leaves no details behind for its real ones. */
const JOINERY = {
  name: 'Sample Joinery',
  address: '1 Sample Street',
  bankDetails: `${BANK.name}, account ${BANK.number}`,
  numberFormat: `${SERIES}{###}`,
  paymentDays: 14,
} as Issuer;

const EXPENSES: [description: string, category: string, amount: number][] = [
  ['Workshop rent', 'rent', 850],
  ['Timber and screws', 'materials', 412],
  ['Diesel', 'fuel', 74],
  ['Phone and internet', 'utilities', 59],
  ['Team lunch', 'meals', 46],
];

export async function addBooks(tx: Tx, app: AppContext, ownerIds: number[]): Promise<void> {
  const ctx = contextOf(tx, app);
  const now = DateTime.now().setZone(app.business.timezone);
  const daysAgo = (days: number): string => String(now.minus({ days }).toISODate());
  let added = 0;
  async function add(key: string, values: Row, account?: string | null): Promise<string | null> {
    const table = liveTable(app, key);
    if (!table) return null;
    const all = { ...values, ...(account && { [linkKey(table, 'money_account')]: account }) };
    return `#${(await addRecord(ctx, table, { values: all, ownerId: ownerIds[added++ % ownerIds.length] })).id}`;
  }

  const opening_date = now.minus({ months: MONTHS }).endOf('month').toISODate();
  const bank = await add('money_account', { ...BANK, opening_balance: '8400', opening_date: daysAgo(1) });
  const cash = await add('money_account', {
    name: 'Sample cash box',
    kind: 'cash',
    opening_balance: '400',
    opening_date,
  });
  // The sample statement is today's. It joins on to the bank's opening balance, so the bank must hold nothing else since.
  const addMoney = (key: string, values: Row): Promise<unknown> =>
    add(key, values, values.category === 'meals' || values.date === daysAgo(0) ? cash : bank);

  const bakery = await add('customer', { name: 'Sample Bakery', city: 'Berlin' });
  const hotel = await add('customer', { ...HOTEL, city: 'Lisbon' });
  await add('customer', { name: 'Sample Garage', city: 'Madrid' });
  const project = await add('project', { name: 'Sample roof job', customer: hotel });
  await add('task', { title: 'Order roof tiles', project });
  for (let back = MONTHS - 1; back >= 0; back--) {
    const day = (number: number): string | null =>
      DateTime.min(now, now.minus({ months: back }).set({ day: number })).toISODate();
    for (const [index, [description, category, amount]] of EXPENSES.entries()) {
      const gross_amount = String(amount + back * index * 7);
      await addMoney('expense', {
        description,
        category,
        gross_amount,
        date: day(1 + index * 5),
        project: category === 'materials' ? project : null,
      });
    }
    await addMoney('revenue', {
      description: 'Shelves',
      gross_amount: String(1200 + back * 150),
      customer: bakery,
      date: day(9),
    });
    await addMoney('revenue', {
      description: 'Roof work',
      gross_amount: String(2400 - back * 300),
      customer: hotel,
      project,
      date: day(20),
    });
    await add('time_entry', { description: 'Roof work', hours: String(30 + back * 4), project, date: day(18) });
  }
  const timber = { description: 'Oak boards', category: 'materials', date: daysAgo(4), due_date: daysAgo(-10) };
  await add('supplier_bill', { ...BILL, ...timber });
  if (hotel && liveTable(app, 'invoice')) {
    const lines = [{ description: 'Reception desk in oak', unit_price: String(INVOICE_AMOUNT) }];
    const draft = await addDraft(ctx, { customer: hotel, date: daysAgo(26), prices_include_tax: true }, lines);
    await issueDraft(ctx, String(draft.id), daysAgo(26), JOINERY);
  }
  await recordChange(ctx, STANDING);
}

function liveTable({ catalog }: Pick<AppContext, 'catalog'>, identity: string): Table | undefined {
  return [...catalog.values()].find((table) => identityOf(table) === identity && !table.archived);
}

export function contextOf(tx: Tx, { business, catalog }: AppContext): WriteContext {
  return forWriting({ tx, business, catalog, actor: operatorOf(business), at: new Date() });
}
