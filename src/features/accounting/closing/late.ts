// An entry that comes after its period was closed can go on the first open day, with its real date in its words.
import { formatDate } from '../../../core/i18n/format.js';
import { say } from '../../../core/i18n/translate.js';
import { dayAfter } from '../../../core/query/period.js';
import { Question } from '../../../core/question.js';
import { Refusal } from '../../../core/refusal.js';
import type { RecordListener } from '../../../core/tables/hooks.js';
import { closedThrough } from '../../money/index.js';
import { TEXTS } from '../texts.js';

const PICK = 'first_open_day';

export const lateEntries: RecordListener = {
  async beforeInsert({ tx, actor, business, picks }, _table, { date, description }) {
    const closed = await closedThrough(tx);
    if (String(date) > closed) return undefined;
    const open = dayAfter(closed);
    if (picks[PICK] === open) {
      const dated = say(business.locale, TEXTS.closed.dated, { date: formatDate(String(date), business.locale) });
      return { date: open, description: description ? `${description} (${dated})` : dated };
    }
    const { locale } = actor;
    const days = { date: formatDate(String(date), locale), open: formatDate(open, locale) };
    const refusal = say(locale, TEXTS.closed.tooLate, days);
    // A program has nobody to ask.
    if (actor.kind !== 'user' && !actor.isInChat) throw Refusal.plain('conflict', refusal, 'date');
    const answer = { title: days.open, options: { [PICK]: open } };
    throw new Question(say(locale, TEXTS.closed.offer, days), [answer], refusal);
  },
};
