// The chart of accounts: a name and a number for each key. The admin's mapping goes before the defaults.
import { Exact } from '../../../core/i18n/numerals.js';
import type { Account as MoneyAccount } from '../../banking/index.js';
import type { Side } from '../../debts/index.js';
import type { Policy } from '../settings/policy.js';
import { CHARTS } from '../settings/settings.js';

export interface Account {
  key: string;
  /** As Beancount has it, such as Expenses:Rent. */
  name: string;
  number: string;
}

/** `rate` matters where the chart has an account for each tax rate. */
export type Chart = (key: string, rate?: string | null) => Account;

type Numbers = [skr03: number, skr04: number];

const FIXED = {
  receivables: ['Assets:Receivables', 1400, 1200],
  payables: ['Liabilities:Payables', 1600, 3300],
  customer_advances: ['Liabilities:Advances', 1710, 3250],
  supplier_advances: ['Assets:Advances', 1510, 1180],
  tax_collected: ['Liabilities:Tax:Collected', 1770, 3800],
  tax_collected_not_due: ['Liabilities:Tax:Not-Yet-Due', 1760, 3810],
  tax_paid: ['Assets:Tax:Paid', 1570, 1400],
  tax_paid_not_due: ['Assets:Tax:Not-Yet-Due', 1548, 1434],
  tax_payments: ['Liabilities:Tax:Payments', 1780, 3820],
  loans: ['Liabilities:Loans', 630, 3150],
  drawings: ['Equity:Drawings', 1800, 2100],
  contributions: ['Equity:Contributions', 1890, 2180],
  opening: ['Equity:Opening-Balances', 9000, 9000],
  earnings: ['Equity:Earlier-Earnings', 860, 2970],
  transit: ['Assets:In-Transit', 1360, 1460],
  conversions: ['Equity:Conversions', 1360, 1460],
  rounding: ['Equity:Rounding', 1590, 1370],
  offsets: ['Assets:Offsets', 1590, 1370],
  no_account: ['Assets:No-Account', 1590, 1370],
} satisfies Record<string, [string, ...Numbers]>;

export type FixedKey = keyof typeof FIXED;
export const FIXED_KEYS = Object.keys(FIXED);

/** Accounts of a kind that `counts` take the numbers that follow the first. */
const MONEY_KINDS: Record<string, { name: string; numbers: Numbers; counts?: boolean }> = {
  bank: { name: 'Assets:Bank', numbers: [1200, 1800], counts: true },
  cash: { name: 'Assets:Cash', numbers: [1000, 1600], counts: true },
  wallet: { name: 'Assets:Wallet', numbers: [1250, 1850], counts: true },
  card: { name: 'Liabilities:Card', numbers: [1730, 3610] },
  staff: { name: 'Liabilities:Staff', numbers: [1700, 3500] },
};
const OTHER_MONEY = { name: 'Assets:Money', numbers: [1280, 1880] as Numbers, counts: true };

/** A category's key is one of these groups, a dot and the category. */
const GROUPS: Record<string, [string, ...Numbers]> = {
  revenue: ['Income', 8200, 4200],
  expense: ['Expenses', 4900, 6300],
  outside_revenue: ['Liabilities:Other', 1700, 3500],
  outside_expense: ['Assets:Other', 1500, 1300],
};

/** A key that ends in a dot and a percentage holds for that tax rate. */
const NUMBERS: Record<string, Numbers> = {
  'revenue.19': [8400, 4400],
  'revenue.7': [8300, 4300],
  'revenue.interest': [2650, 7100],
  'customer_advances.19': [1718, 3272],
  'customer_advances.7': [1711, 3260],
  'supplier_advances.19': [1518, 1186],
  'supplier_advances.7': [1511, 1181],
  'expense.materials.19': [3400, 5400],
  'expense.materials.7': [3300, 5300],
  'expense.materials': [3200, 5200],
  'expense.equipment': [4985, 6845],
  'expense.office': [4930, 6815],
  'expense.software': [4964, 6837],
  'expense.rent': [4210, 6310],
  'expense.utilities': [4240, 6325],
  'expense.travel': [4670, 6670],
  'expense.fuel': [4530, 6530],
  'expense.mileage': [4668, 6668],
  'expense.meals': [4650, 6640],
  'expense.marketing': [4600, 6600],
  'expense.services': [4909, 6303],
  'expense.wages': [4100, 6000],
  'expense.insurance': [4360, 6400],
  'expense.fees': [4970, 6855],
  'expense.taxes': [4340, 7650],
};

const OUTSIDE_PROFIT: Record<string, Record<Side, FixedKey>> = {
  own_transfer: { revenue: 'transit', expense: 'transit' },
  loan: { revenue: 'loans', expense: 'loans' },
  tax_payment: { revenue: 'tax_payments', expense: 'tax_payments' },
  private: { revenue: 'contributions', expense: 'drawings' },
};

export const MONEY_PREFIX = 'money_account.';

export function categoryKey(side: Side, category: string | null, isOutsideProfit: boolean): string {
  if (!isOutsideProfit) return `${side}.${category ?? 'uncategorised'}`;
  return OUTSIDE_PROFIT[category ?? '']?.[side] ?? `outside_${side}.${category}`;
}

export function chartOf({ chart, accounts: mapped }: Policy, moneyAccounts: MoneyAccount[]): Chart {
  const money = new Map(moneyAccounts.map((each) => [MONEY_PREFIX + each.id, ofMoney(each, moneyAccounts)]));
  return (key, rate) => {
    const [group = '', category = ''] = key.split(/\.(.*)/);
    const [root, ...usual] = money.get(key) ?? FIXED[key as FixedKey] ?? GROUPS[group] ?? FIXED.no_account;
    const name = group in GROUPS ? `${root}:${component(category)}` : root;
    const percent = Exact.mul(rate ?? 0, 100).toFixed();
    const numbers = NUMBERS[`${key}.${percent}`] ?? NUMBERS[key] ?? NUMBERS[`${group}.${percent}`] ?? usual;
    const own = { ...mapped[key], ...mapped[`${key}.${percent}`] };
    return {
      key,
      name: own.name ?? name,
      number: own[chart] ?? String(numbers[CHARTS.indexOf(chart)]).padStart(4, '0'),
    };
  };
}

function ofMoney(account: MoneyAccount, all: MoneyAccount[]): [string, ...Numbers] {
  const kindOf = ({ kind }: MoneyAccount): (typeof MONEY_KINDS)[string] => MONEY_KINDS[kind] ?? OTHER_MONEY;
  const { name, numbers, counts } = kindOf(account);
  const earlier = all.filter((each) => kindOf(each) === kindOf(account) && each.id < account.id);
  const own = component(account.name);
  const isTaken = earlier.some((each) => component(each.name) === own);
  const step = counts ? earlier.length : 0;
  return [`${name}:${own}${isTaken ? `-${account.id}` : ''}`, numbers[0] + step, numbers[1] + step];
}

/** A part of an account's name holds letters, digits and hyphens, and begins with a capital or a digit. */
function component(text: string): string {
  const letters = text.normalize('NFC').replace(/\p{M}/gu, '');
  const words = letters.match(/[\p{L}\d]+/gu) ?? [];
  const name = words.map((word) => word.replace(/^[a-zà-öø-þ]/, (first) => first.toUpperCase())).join('-');
  return /^[\p{Lu}\d]/u.test(name) ? name : `X${name && '-'}${name}`;
}
