// The action's `run` only checks the request. Its `complete` step reads the books and makes the files.
import { z } from 'zod';
import { type AsyncActionContext, booksOf, defineAction, type Outcome } from '../../../core/actions/action.js';
import { ROLES } from '../../../core/auth/actor.js';
import type { NewFile } from '../../../core/files/store.js';
import { formatMoney } from '../../../core/i18n/format.js';
import { say, type Translations } from '../../../core/i18n/translate.js';
import type { Attachment } from '../../../core/messaging/types.js';
import { parsePeriod, showPeriod } from '../../../core/query/period.js';
import { Refusal } from '../../../core/refusal.js';
import { TEXTS as CORE_TEXTS } from '../../../core/texts.js';
import { moneyTables } from '../../money/index.js';
import { nothing, store } from '../../reports/index.js';
import type { CategorySum } from '../reports/profit.js';
import type { Handover } from './handover.js';
import { differsByInvoices, profitsOf } from './summary.js';
import { TEXTS } from './texts.js';

export const exportForAccountant = defineAction({
  name: 'export_for_accountant',
  description: "Gives the user a period's workbook (profit, tax, journal) and receipts, to forward to an accountant.",
  input: z.object({ period: z.string().describe('As in query') }),
  roles: ROLES,
  risk: 'read',
  async run(ctx, { period }) {
    if (moneyTables(ctx).open.length === 0)
      throw Refusal.plain('forbidden', say(ctx.actor.locale, CORE_TEXTS.refusals.notForRole));
    const title = showPeriod(parsePeriod(period, ctx.at, ctx.actor.timezone), ctx.actor.locale);
    return { data: null, plan: { period, title } };
  },
  async complete(ctx, { period, title }: { period: string; title: string }) {
    const { prepareHandover } = await import('./handover.js');
    // The model names no column here, so private ones can go into the file, which it never reads.
    const books = { ...booksOf(ctx), forModel: false };
    const pdfs: Attachment[] = [];
    const put = async (file: NewFile): Promise<void> => void pdfs.push(await store(ctx, file));
    const handover = await prepareHandover(books, period, { put, signal: ctx.signal, transact: ctx.transact });
    if (!handover) return nothing(ctx.actor.locale, [title]);
    return describeHandover(ctx, handover, [await store(ctx, handover.workbook), ...pdfs]);
  },
});

function describeHandover(ctx: AsyncActionContext, { summary, survey }: Handover, files: Attachment[]): Outcome {
  const { locale, period, hasProfit, tables, notes } = summary;
  const isHidden = booksOf(ctx).forModel && tables.some(({ columns }) => columns.some((column) => column.private));
  const shown = (sums: CategorySum[]): ReturnType<typeof profitsOf> =>
    hasProfit && !isHidden ? profitsOf(sums, summary.currency) : [];
  const profitLine = (text: Translations, sums: CategorySum[]): string[] => {
    const amounts = shown(sums).map(({ currency, net_profit }) => formatMoney(net_profit, currency, locale));
    return amounts.length > 0 ? [say(locale, text, { amounts: amounts.join(', ') })] : [];
  };
  const counts = { records: survey.records, receipts: survey.captions.size, bare: survey.bare };
  const lines = [
    ...profitLine(TEXTS.accountant.netProfit, summary.byPayments),
    ...(differsByInvoices(summary) ? profitLine(TEXTS.accountant.profitByInvoices, summary.byInvoices) : []),
    say(locale, TEXTS.accountant.tally, counts),
    ...notes,
  ];
  return {
    data: {
      period,
      profits: shown(summary.byPayments),
      records: counts.records,
      receipts: counts.receipts,
      expenses_without_receipt: counts.bare,
      note: 'The files follow your reply. Nothing went to the accountant: tell the user to forward them.',
    },
    answer: {
      text: [`📎 *${period}*`, ...lines, say(locale, TEXTS.accountant.forward)].join('\n'),
      basis: `${period} – ${lines.join(' ')}`,
    },
    files,
  };
}
