// What is still open in the days that are about to be closed. None of it stands in the way.
import type { ActionContext } from '../../../core/actions/action.js';
import { formatDate, formatMoney } from '../../../core/i18n/format.js';
import { say } from '../../../core/i18n/translate.js';
import { oneLine } from '../../../core/tables/display.js';
import {
  countItems,
  countMissingReceipts,
  latestAgreement,
  readAccounts,
  readStatements,
} from '../../banking/index.js';
import { TEXTS } from '../texts.js';

export interface OpenItems {
  unreviewed: number;
  missing_receipts: number;
  /** The bank's last balance in these days, less that of the books. */
  differences: { account: string; currency: string; day: string; difference: string }[];
  /** Accounts whose statements end before the last day. */
  statements_end: { account: string; day: string }[];
}

export async function openItems(ctx: ActionContext, from: string | null, until: string): Promise<OpenItems> {
  const open: OpenItems = {
    unreviewed: await countItems(ctx, { from, until }),
    missing_receipts: await countMissingReceipts(ctx, { from, until }),
    differences: [],
    statements_end: [],
  };
  const statements = await readStatements(ctx);
  for (const account of await readAccounts(ctx)) {
    const { id, name, currency } = account;
    const agreement = await latestAgreement(ctx, account, until);
    if (agreement && agreement.difference !== '0') {
      open.differences.push({ account: name, currency, day: agreement.day, difference: agreement.difference });
    }
    const ends = statements.flatMap((each) => (each.accountId === id ? (each.closingDay ?? each.lastDay) : []));
    const day = ends.sort().at(-1);
    if (day && day < until) open.statements_end.push({ account: name, day });
  }
  return open;
}

export function describeOpenItems(locale: string, open: OpenItems): string[] {
  const named = ({ account, day }: OpenItems['statements_end'][0]): Record<string, string> => ({
    account: oneLine(account, 60),
    day: formatDate(day, locale),
  });
  const lines = [
    ...(open.unreviewed > 0 ? [say(locale, TEXTS.open.unreviewed, { count: open.unreviewed })] : []),
    ...(open.missing_receipts > 0 ? [say(locale, TEXTS.open.missingReceipts, { count: open.missing_receipts })] : []),
    ...open.differences.map((each) => {
      const amount = formatMoney(each.difference.replace('-', ''), each.currency, locale);
      return say(locale, TEXTS.open.differs, { ...named(each), amount });
    }),
    ...open.statements_end.map((each) => say(locale, TEXTS.open.statementsEnd, named(each))),
  ];
  if (lines.length === 0) return [say(locale, TEXTS.open.nothing)];
  return [say(locale, TEXTS.open.title), ...lines.map((line) => `• ${line}`)];
}
