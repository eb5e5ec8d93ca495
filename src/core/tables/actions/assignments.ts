import type { Notice } from '../../actions/action.js';
import { findActor } from '../../auth/users.js';
import { say } from '../../i18n/translate.js';
import { TEXTS } from '../../texts.js';
import { describeRecord, recordName } from '../card.js';
import type { BooksContext } from '../context.js';
import { idOf, readRow } from '../rows.js';
import type { Row, Table } from '../table.js';

/** Tells whoever has just been named in a record's `person` column, if they may read that record. */
export async function assignmentNotices(
  ctx: BooksContext,
  table: Table,
  before: Row | null,
  after: Row,
): Promise<Notice[]> {
  const columns = table.columns.filter(
    ({ key, type, system }) => type === 'person' && !system && after[key] !== before?.[key],
  );
  const userIds = new Set(columns.map(({ key }) => after[key]).filter((id) => typeof id === 'number'));
  const notices: Notice[] = [];
  for (const userId of userIds) {
    const actor = userId === ctx.actor.userId ? undefined : await findActor(ctx.tx, ctx.business, userId);
    const id = idOf(table, after);
    if (!actor || !(await readRow({ ...ctx, actor }, table, 'read', id))) continue;
    const heading = say(actor.locale, TEXTS.cards.assigned, {
      name: ctx.actor.name,
      record: recordName(actor.locale, table, id),
    });
    const text = [`📌 *${heading}*`, ...(await describeRecord({ ...ctx, actor }, table, after))].join('\n');
    notices.push({ to: actor, reply: { text, records: [{ table: table.key, id }] } });
  }
  return notices;
}
