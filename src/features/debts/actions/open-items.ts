// What is unpaid in both directions, by how long it has been due.
import { z } from 'zod';
import { defineAction } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import { formatMoney } from '../../../core/i18n/format.js';
import { say } from '../../../core/i18n/translate.js';
import { oneLine } from '../../../core/tables/display.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { type Age, type AgedBalance, agedBalances } from '../ageing.js';
import { seesAllDebts } from '../balances.js';
import { formatSums } from '../card.js';
import { TEXTS } from '../texts.js';
import { headingOf, lastDayOf, nameForData, periodInput } from './owed.js';

const MAX_OF_AN_AGE = 5;
const DIRECTIONS = { revenue: 'owed', expense: 'payable' } as const;

const LABELS = {
  days_over_90: TEXTS.ages.over90,
  days_61_90: TEXTS.ages.upTo90,
  days_31_60: TEXTS.ages.upTo60,
  days_1_30: TEXTS.ages.upTo30,
  not_due: TEXTS.ages.notDue,
  credit: TEXTS.reports.credit,
};

export const agedRow = z.object({
  direction: z.enum(DIRECTIONS).describe('Owed by a customer, or payable to a supplier'),
  name: z.string(),
  currency: z.string(),
  ...Object.fromEntries([...Object.keys(LABELS).reverse(), 'balance'].map((age) => [age, z.string()])),
});

export const reportOpenItems = defineAction({
  name: 'report_open_items',
  description: "Customers' and suppliers' unpaid debts, by how long they are overdue.",
  input: periodInput,
  roles: ROLES,
  risk: 'read',
  reads: () => ['expense', 'revenue', 'invoice', 'credit_sale', 'supplier_bill'],
  async run(ctx, { period }) {
    const day = lastDayOf(ctx, period);
    const rows: AgedBalance[] = [];
    const sections: string[] = [];
    for (const side of ['revenue', 'expense'] as const) {
      const aged = await agedBalances(ctx, { side, day });
      const title = side === 'revenue' ? TEXTS.reports.owed : TEXTS.reports.owedToSuppliers;
      const heading = headingOf(ctx, title, { day, isOwn: !seesAllDebts(ctx, side) });
      sections.push([heading, ...describeAges(aged, ctx.actor.locale)].join('\n'));
      for (const row of aged) rows.push(row);
    }
    return {
      data: rows.map((row) => ({
        direction: DIRECTIONS[row.side],
        name: nameForData(ctx, row),
        currency: row.currency,
        ...row.amounts,
      })),
      answer: { text: sections.join('\n\n'), isFinal: true },
      foreignText: rows.length > 0,
    };
  },
});

function describeAges(aged: AgedBalance[], locale: string): string[] {
  if (aged.length === 0) return [say(locale, TEXTS.reports.nothing)];
  return Object.entries(LABELS).flatMap(([age, label]) => {
    const rows = aged
      .map(({ name, currency, amounts }) => ({ name, currency, balance: amounts[age as Age].replace('-', '') }))
      .filter(({ balance }) => Number(balance) !== 0);
    if (rows.length === 0) return [];
    const count = rows.length - MAX_OF_AN_AGE;
    return [
      `${say(locale, label)}: *${formatSums(rows, locale)}*`,
      ...rows
        .slice(0, MAX_OF_AN_AGE)
        .map((row) => `• ${oneLine(row.name)}: ${formatMoney(row.balance, row.currency, locale)}`),
      ...(count > 0 ? [say(locale, CORE_TEXTS.cards.more, { count })] : []),
    ];
  });
}
