// From a bank's statement to books that agree with it.
import { keywords } from '../../../core/i18n/keywords.js';
import type { TableHooks } from '../../../core/tables/hooks.js';
import { signedFor } from '../matching/money.js';
import { findRivals, matchTyped } from '../matching/typed.js';
import type { BankingPart } from '../part.js';
import { decideItems } from '../review/accept.js';
import { listReview } from '../review/chat.js';
import { decideBankLine, reviewRecords } from '../review/decide.js';
import { listMissingReceipts } from '../review/receipts.js';
import { REVIEW_ROUTES } from '../review/routes.js';
import { splitRecord } from '../review/split.js';
import { bankLine, RECORD_COLUMNS, RECURRENCE, TO_REVIEW, TRANSFER } from '../tables.js';
import { TEXTS } from '../texts.js';

const actions = [listReview, decideBankLine, reviewRecords, splitRecord, listMissingReceipts];

const hooks: TableHooks = {
  matchExisting: matchTyped,
  guards: [TO_REVIEW],
  async findPayment(ctx, table, payment) {
    const amount = signedFor(table.key, payment.amount);
    const { records } = await findRivals(ctx, table, { ...payment, amount, source: 'typed' });
    // A part of a split cannot become the whole payment.
    return records.filter(({ isOneOfSeveral, settles }) => settles || !isOneOfSeveral).map(({ id }) => id);
  },
};

export const STATEMENTS: BankingPart = {
  tables: [bankLine],
  tableExtensions: [
    { table: 'expense', columns: [...RECORD_COLUMNS, RECURRENCE], hooks },
    { table: 'revenue', columns: [...RECORD_COLUMNS, TRANSFER], hooks },
  ],
  agent: { purpose: 'Bank lines to check, splitting a payment, missing receipts', actions },
  actions: [decideItems],
  schedulable: [listMissingReceipts],
  commands: [
    {
      names: keywords(TEXTS.commands.reviewName),
      help: TEXTS.commands.review,
      section: 'admin',
      read: () => ({ action: listReview.name, input: {} }),
    },
    {
      names: keywords(TEXTS.commands.receiptsName),
      help: TEXTS.commands.receipts,
      read: () => ({ action: listMissingReceipts.name, input: {} }),
    },
  ],
  routes: REVIEW_ROUTES,
};
