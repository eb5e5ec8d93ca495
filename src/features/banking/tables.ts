// Bank lines, and what banking adds to expenses and revenue.
import { sql } from '../../core/db/sql.js';
import { say } from '../../core/i18n/translate.js';
import { Refusal } from '../../core/refusal.js';
import { DATE } from '../../core/tables/common-columns.js';
import { CURRENCY, defineTable } from '../../core/tables/define.js';
import type { Guard } from '../../core/tables/guards.js';
import type { Column } from '../../core/tables/table.js';
import { MONEY_ACCOUNT } from './accounts/table.js';
import { TEXTS } from './texts.js';

const LINE_COLUMNS: Column[] = [
  { ...MONEY_ACCOUNT, required: true },
  DATE,
  { key: 'amount', label: TEXTS.columns.amount, type: 'money', required: true, description: 'Money in is positive' },
  { ...CURRENCY, required: true },
  { key: 'party', label: TEXTS.columns.party, type: 'text' },
  { key: 'party_account', label: TEXTS.columns.partyAccount, type: 'text' },
  { key: 'text', label: TEXTS.columns.text, type: 'text' },
  { key: 'code', label: TEXTS.columns.code, type: 'text' },
  { key: 'bank_id', label: TEXTS.columns.bankId, type: 'text' },
  { key: 'balance', label: TEXTS.columns.balanceAfter, type: 'money', neverSummed: true },
  { key: 'statement', label: TEXTS.columns.statement, type: 'integer', required: true, neverSummed: true },
  // The id of an earlier line, of which this one seems to be the final form.
  { key: 'replaces', label: TEXTS.columns.replaces, type: 'integer', neverSummed: true },
  // Its match was unsure, so the import did not book it. It waits for as long as no record points to it.
  { key: 'held_back', label: TEXTS.columns.heldBack, type: 'boolean', required: true, default: false },
];

export const bankLine = defineTable({
  key: 'bank_line',
  label: TEXTS.tables.bankLine,
  description: 'Lines of imported statements, as the bank wrote them',
  builtIn: true,
  hooks: {
    settle({ actor }) {
      throw Refusal.plain('conflict', say(actor.locale, TEXTS.refusals.lineIsEvidence));
    },
    guards: [
      { type: 'index', name: 'held_back.i', definition: () => sql`(date) WHERE held_back` },
      {
        type: 'trigger',
        name: 'protect',
        definition: ({ table }) =>
          sql`BEFORE UPDATE OR DELETE ON ${table} FOR EACH ROW EXECUTE FUNCTION public.protect_bank_line()`,
      },
    ],
    refusals: { KT003: TEXTS.refusals.lineIsEvidence },
    isFinal: () => true,
  },
  titleColumn: 'text',
  dateColumn: 'date',
  access: { member: { read: 'none', write: 'none' }, viewer: { read: 'all', write: 'none' } },
  columns: LINE_COLUMNS.map((column) => ({ ...column, system: true })),
});

/** On expense and revenue. Several records point to one line when it is split, or pays several invoices. */
export const RECORD_COLUMNS: Column[] = [
  MONEY_ACCOUNT,
  { key: 'bank_line', label: TEXTS.tables.bankLine, type: 'reference', references: 'bank_line', system: true },
  {
    key: 'needs_review',
    label: TEXTS.columns.needsReview,
    type: 'choice',
    system: true,
    options: [
      { key: 'category', label: TEXTS.reviewReasons.category },
      { key: 'duplicate', label: TEXTS.reviewReasons.duplicate },
    ],
  },
];

/** Every tax report counts what is left to review, which is little. */
export const TO_REVIEW: Guard = {
  type: 'index',
  name: 'needs_review.i',
  definition: ({ column }) => sql`(date) WHERE ${column('needs_review')} IS NOT NULL`,
};

/** On revenue: the expense that is the other half of a transfer. */
export const TRANSFER: Column = {
  key: 'transfer',
  label: TEXTS.columns.transfer,
  type: 'reference',
  references: 'expense',
  system: true,
};

/** On expense: the id of the recurring expense for one of whose dates it stands. */
export const RECURRENCE: Column = {
  key: 'recurrence',
  label: TEXTS.columns.recurrence,
  type: 'integer',
  neverSummed: true,
  system: true,
};
