// The books are closed up to one day. A period's balances rest on all that came before it, so closing it closes the
// earlier days too, and reopening it reopens the later ones.
import { DateTime } from 'luxon';
import { z } from 'zod';
import { type ActionContext, defineAction } from '../../../core/actions/action.js';
import type { Command } from '../../../core/agent/assistant.js';
import { formatDate, formatTimestamp } from '../../../core/i18n/format.js';
import { keywords } from '../../../core/i18n/keywords.js';
import { say, type Translations } from '../../../core/i18n/translate.js';
import { dayAfter, parsePeriod, showPeriod } from '../../../core/query/period.js';
import { blaming, Refusal } from '../../../core/refusal.js';
import { lockCatalog } from '../../../core/tables/catalog.js';
import { today } from '../../../core/tables/context.js';
import { oneLine } from '../../../core/tables/display.js';
import { closedThrough } from '../../money/index.js';
import { currentPolicy, type DayRange } from '../settings/policy.js';
import { TEXTS } from '../texts.js';
import { describeOpenItems, openItems } from './open-items.js';

const EARLIEST_DAY = '0001-01-01';
/** So near its end, "the quarter" is the running one. */
const LAST_DAYS_OF_QUARTER = 7;
const MAX_HISTORY = 20;

const period = z.string().max(60).nullish();

export const closePeriod = defineAction({
  name: 'close_period',
  description: 'Lists what is still open in a period, and locks it and all earlier days against any change.',
  input: z.object({ period: period.describe('Such as 2026-Q3, 2026-11 or last_year. Null for "the quarter".') }),
  roles: ['admin'],
  risk: 'approval',
  async run(ctx, input) {
    const { tx, actor } = ctx;
    const { locale } = actor;
    const days = await daysOf(ctx, input.period || usualQuarter(ctx));
    const { first = EARLIEST_DAY, last } = days;
    if (!last) throw Refusal.plain('invalid', say(locale, TEXTS.closing.needsEnd), 'period');
    const before = await lockClosings(ctx);
    if (last <= before) {
      return { data: { closed_through: before }, answer: { text: describeState(locale, before), isFinal: true } };
    }
    const open = await openItems(ctx, before ? dayAfter(before) : null, last);
    const policy = await currentPolicy({ tx, catalog: await lockCatalog(tx, ctx.catalog) });
    await tx.closing.create({ data: { firstDay: new Date(first), lastDay: new Date(last), policy } });

    const blanks = { period: showPeriod(days, locale), day: formatDate(last, locale) };
    const early = say(locale, TEXTS.closing.notEnded, { open: formatDate(dayAfter(last), locale) });
    return {
      data: { closed_through: last, open },
      card: {
        done: say(locale, TEXTS.closing.closed, blanks),
        proposal: say(locale, TEXTS.closing.close, blanks),
        lines: [
          say(locale, TEXTS.closing.locks, blanks),
          ...(last >= today(ctx) ? [early] : []),
          ...describeOpenItems(locale, open),
        ],
      },
      doubts: tapInChat(ctx, TEXTS.closing.onlyAdminReopens),
    };
  },
});

export const reopenPeriod = defineAction({
  name: 'reopen_period',
  description: 'Unlocks a closed period, and all later days.',
  input: z.object({ period: period.describe('Such as 2026-Q3. Null for the last closed one.') }),
  roles: ['admin'],
  risk: 'approval',
  isForChat: true,
  async run(ctx, input) {
    const { tx, actor } = ctx;
    const { locale } = actor;
    const named = input.period ? await daysOf(ctx, input.period) : undefined;
    const before = await lockClosings(ctx);
    const days = named ?? (await lastClosing(ctx));
    const { first = EARLIEST_DAY } = days;
    if (first > before) {
      const text = `${say(locale, TEXTS.closing.notClosed)} ${describeState(locale, before)}`;
      return { data: { closed_through: before || null }, answer: { text, isFinal: true } };
    }
    // A closing that began earlier keeps its earlier days, unless another closing ends just there.
    await tx.$executeRaw`DELETE FROM closings WHERE last_day >= ${first}::date AND (first_day >= ${first}::date
      OR EXISTS (SELECT FROM closings other WHERE other.last_day >= ${first}::date - 1 AND other.last_day < closings.last_day))`;
    await tx.$executeRaw`UPDATE closings SET last_day = ${first}::date - 1 WHERE last_day >= ${first}::date`;

    const after = await closedThrough(tx);
    const blanks = { period: showPeriod(days, locale) };
    const opened = showPeriod({ first: after ? dayAfter(after) : undefined, last: before }, locale);
    return {
      data: { closed_through: after || null },
      card: {
        done: say(locale, TEXTS.closing.reopened, blanks),
        proposal: say(locale, TEXTS.closing.reopen, blanks),
        lines: [say(locale, TEXTS.closing.unlocks, { days: opened })],
      },
      doubts: tapInChat(ctx, TEXTS.closing.mayDiffer),
    };
  },
});

export const listClosings = defineAction({
  name: 'list_closings',
  description: 'Up to which day the books are closed, and who closed or reopened them when.',
  input: z.object({}),
  roles: ['admin', 'viewer'],
  risk: 'read',
  isForChat: true,
  async run({ tx, actor: { locale, timezone } }) {
    const closed = await closedThrough(tx);
    const changes = await tx.change.findMany({
      where: { action: { in: [closePeriod.name, reopenPeriod.name] } },
      orderBy: { id: 'desc' },
      take: MAX_HISTORY,
    });
    const history = changes.map(({ action, actorName, createdAt, summary }) => ({
      action,
      by: actorName,
      at: createdAt.toISOString(),
      summary: summary ?? '',
    }));
    const lines = history.map(
      ({ at, by, summary }) => `• ${formatTimestamp(at, locale, timezone)}, ${oneLine(by)}: ${summary.split('\n')[0]}`,
    );
    return {
      data: { closed_through: closed || null, history },
      answer: { text: [describeState(locale, closed), ...lines].join('\n'), isFinal: true },
      foreignText: history.length > 0,
    };
  },
});

export const CLOSING_COMMANDS: Command[] = [
  {
    names: keywords(TEXTS.commands.closeName),
    help: TEXTS.commands.close,
    section: 'admin',
    read: (text) => ({ action: closePeriod.name, input: { period: text || null } }),
  },
  {
    names: keywords(TEXTS.commands.reopenName),
    help: TEXTS.commands.reopen,
    section: 'admin',
    read: (text) => ({ action: reopenPeriod.name, input: { period: text || null } }),
  },
];

/** A quick command is otherwise its own approval, and would act before the person has seen the card. */
function tapInChat({ actor }: ActionContext, doubt: Translations): string[] {
  return actor.kind === 'user' ? [say(actor.locale, doubt)] : [];
}

/** Waits for the writes that are under way, and returns the last closed day. */
async function lockClosings({ tx }: ActionContext): Promise<string> {
  await tx.$executeRaw`SELECT public.lock_closings()`;
  return closedThrough(tx);
}

async function lastClosing({ tx }: ActionContext): Promise<DayRange> {
  const [days] = await tx.$queryRaw<DayRange[]>`
    SELECT first_day::text AS first, last_day::text AS last FROM closings ORDER BY last_day DESC LIMIT 1`;
  return { ...days, first: days?.first === EARLIEST_DAY ? undefined : days?.first };
}

/** A bare "Q3" is the latest one that has begun. */
function daysOf(ctx: ActionContext, text: string): Promise<DayRange> {
  const { year, quarter } = DateTime.fromISO(today(ctx));
  const named = text.trim().replace(/^[qt]([1-4])$/i, (_, n) => `${Number(n) > quarter ? year - 1 : year}-Q${n}`);
  return blaming('period', () => parsePeriod(named, ctx.at, ctx.actor.timezone));
}

function usualQuarter(ctx: ActionContext): string {
  const day = DateTime.fromISO(today(ctx));
  return day.plus({ days: LAST_DAYS_OF_QUARTER }).quarter === day.quarter ? 'last_quarter' : 'this_quarter';
}

function describeState(locale: string, closed: string): string {
  if (!closed) return say(locale, TEXTS.closing.allOpen);
  return say(locale, TEXTS.closing.closedThrough, { day: formatDate(closed, locale) });
}
