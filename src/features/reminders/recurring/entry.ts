// A recurring expense or invoice is a schedule whose call holds the record to make.
import type { ActionCall } from '../../../core/actions/action.js';
import type { Translations } from '../../../core/i18n/translate.js';
import type { Row } from '../../../core/tables/table.js';
import { TEXTS } from '../texts.js';

export const ACTIONS = { expense: 'book_recurring_expense', invoice: 'draft_recurring_invoice' } as const;
export type Kind = keyof typeof ACTIONS;

export interface Entry {
  values: Row;
  /** Of an invoice. */
  lines?: Row[];
}

const NAMES: Record<Kind, Translations> = { expense: TEXTS.recurring.expense, invoice: TEXTS.recurring.invoice };

/** Undefined for the call of any other schedule. */
export function kindOf(wish: unknown): Kind | undefined {
  const action = (wish as ActionCall | null | undefined)?.action;
  return (Object.keys(ACTIONS) as Kind[]).find((kind) => ACTIONS[kind] === action);
}

/** What a schedule is called. */
export function nameOf({ wish, instruction }: { wish?: unknown; instruction?: string | null }): Translations {
  const kind = kindOf(wish);
  if (kind) return NAMES[kind];
  return wish || instruction ? TEXTS.schedules.report : TEXTS.schedules.reminder;
}
