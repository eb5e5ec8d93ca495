// When a write that a model asked for needs the person's tap, whatever the action.
import type { WriteContext } from '../books/context.js';
import { formatNumber } from '../language/format.js';
import { say } from '../language/phrase.js';
import type { Caution } from './action.js';
import { TEXTS } from './texts.js';

/** One sentence for each reason. `ctx` holds what the write did. */
export function doubtsAbout(ctx: WriteContext, { tainted, meant }: Caution): string[] {
  const { locale } = ctx.actor;
  const amounts = [...new Set(ctx.unsent)].map((amount) => formatNumber(amount, locale)).join(', ');
  return [
    ...(tainted ? [say(locale, TEXTS.tainted)] : []),
    ...(amounts ? [say(locale, TEXTS.unsent, { amounts })] : []),
    ...(meant && missesMark(ctx, meant) ? [say(locale, TEXTS.notMeant)] : []),
  ];
}

/** A reply to a card may add something new. An edited message only ever corrects what it saved. */
function missesMark({ edits }: WriteContext, { records, byEdit }: NonNullable<Caution['meant']>): boolean {
  const rivals = edits.filter((edit) => (edit.before || byEdit) && records.some(({ table }) => table === edit.table));
  return rivals.some((edit) => !records.some(({ table, id }) => table === edit.table && id === edit.recordId));
}
