// When a write that a model asked for needs the person's tap, whatever the action.

import { formatNumber } from '../i18n/format.js';
import { say } from '../i18n/translate.js';
import type { WriteContext } from '../tables/context.js';
import { TEXTS } from '../texts.js';
import type { ActionContext, RiskSignals } from './action.js';

/** One sentence for each reason. `ctx` holds what the write did. */
export function doubtsAbout(ctx: ActionContext, signals: RiskSignals): string[] {
  const { tainted, meant, mayRepeat, surplus, followsItsLike } = signals;
  const { locale } = ctx.actor;
  const amounts = [...new Set(ctx.unsent)].map((amount) => formatNumber(amount, locale)).join(', ');
  const onlyChanges = ctx.edits.length > 0 && ctx.edits.every((edit) => edit.before && edit.after);
  return [
    tainted && say(locale, TEXTS.doubts.tainted),
    amounts && say(locale, TEXTS.doubts.unsent, { amounts }),
    meant && missesMark(ctx, meant) && say(locale, TEXTS.doubts.notMeant),
    mayRepeat && say(locale, TEXTS.doubts.mayRepeat),
    surplus && !mayRepeat && say(locale, TEXTS.doubts.surplus),
    // Many changes of one record each are a bulk change.
    followsItsLike && onlyChanges && say(locale, TEXTS.doubts.severalChanges),
  ].filter((doubt): doubt is string => Boolean(doubt));
}

/**
 * Whether the write missed the records that the person pointed at. A reply to a card may add something new, or change
 * another kind of record. An edit or an undo may not.
 */
function missesMark({ edits, undoes }: WriteContext, { records, byEdit }: NonNullable<RiskSignals['meant']>): boolean {
  const isMeant = edits.map((edit) => records.some(({ table, id }) => table === edit.table && id === edit.recordId));
  if (undoes.length > 0) return !isMeant.includes(true);
  const isRival = edits.map((edit) => (edit.before ? records.some(({ table }) => table === edit.table) : byEdit));
  return isRival.some((rival, index) => rival && !isMeant[index]);
}
