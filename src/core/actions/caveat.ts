// A proposal changes nothing until its tap. Someone who has overlooked it would take an answer for more than it is.
import { say } from '../i18n/translate.js';
import { oneLine } from '../tables/display.js';
import { identityOf } from '../tables/table.js';
import { TEXTS } from '../texts.js';
import type { ActionContext } from './action.js';

const MAX_QUOTED = 100;

/** Names the latest open proposal that would write to a table in `reads`, of those that the person was shown. */
export async function caveatOn({ tx, actor, catalog }: ActionContext, reads: string[]): Promise<string | undefined> {
  const { kind, userId, role, locale } = actor;
  if (kind !== 'user') return undefined;
  const keys = [...catalog.values()]
    .filter((table) => reads.includes(table.key) || reads.includes(identityOf(table) ?? table.key))
    .map(({ key }) => key);
  const [latest, ...others] = await tx.$queryRaw<{ summary: string; needs_admin: boolean }[]>`
    SELECT summary, needs_admin FROM approvals
    WHERE state = 'open' AND expires_at > now() AND summary IS NOT NULL
      AND (asker_id = ${userId} OR (needs_admin AND ${role === 'admin'}))
      AND jsonb_exists_any((request->'writes')::jsonb, ${keys}::text[])
    ORDER BY expires_at DESC`;
  if (!latest) return undefined;
  const start = latest.summary.split('\n', 2).join(' · ');
  const what = oneLine(start.replace(/^❓|\*/g, ''), MAX_QUOTED);
  const text = latest.needs_admin && role !== 'admin' ? TEXTS.approvals.waitsForAdmin : TEXTS.approvals.waitsForYou;
  const more = others.length > 0 ? ` (${say(locale, TEXTS.cards.more, { count: others.length })})` : '';
  return `⏳ ${say(locale, text, { what })}${more}`;
}
