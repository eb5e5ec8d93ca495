// One account: its balance, and the bank's lines beside their records.

import { confirmFirst } from '../../../adapters/console/confirm.js';
import { type Field, form } from '../../../adapters/console/forms.js';
import { at, type Content, type Html, html } from '../../../adapters/console/html.js';
import { dateField, moneyIn } from '../../../adapters/console/money/fields.js';
import { TEXTS as MONEY } from '../../../adapters/console/money/texts.js';
import { day, figures, ledger, MAX_LISTED, money, recordAt } from '../../../adapters/console/money/widgets.js';
import { idIn, type Page, type PageContext } from '../../../adapters/console/page.js';
import { TEXTS as FRAME } from '../../../adapters/console/texts.js';
import { badge, card, dotted, link, note } from '../../../adapters/console/widgets.js';
import { sql } from '../../../core/db/sql.js';
import { formatPercent } from '../../../core/i18n/format.js';
import { Refusal } from '../../../core/refusal.js';
import { recordName } from '../../../core/tables/card.js';
import { today } from '../../../core/tables/context.js';
import { readRows } from '../../../core/tables/rows.js';
import { builtInTable } from '../../../core/tables/table.js';
import { type Account, readAccounts } from '../accounts/account.js';
import { stateBalance } from '../accounts/actions.js';
import { balanceOn } from '../accounts/balance.js';
import { groupBy } from '../matching/money.js';
import { accountTable, lineTable, linkColumn, linkKey, SIDES } from '../names.js';
import { categoryName, signedMoney } from '../statements/describe.js';
import { TEXTS as BANKING } from '../texts.js';
import { backToBank, explain, readStandings } from './standing.js';
import { TEXTS } from './texts.js';

export const accountPage: Page = {
  path: '/bank/accounts/:id',
  async show(context) {
    const { ctx, say } = context;
    const account = await accountIn(context);
    const { id, name, currency, openingBalance, openingDate } = account;
    const [standing] = await readStandings(context, [account]);
    const fields: Field[] = [
      { name: 'balance', label: MONEY.words.balance, type: 'number', required: true },
      dateField(context),
    ];
    const opening = [say(BANKING.columns.openingBalance), openingDate && day(context, openingDate)]
      .filter(Boolean)
      .join(', ');
    return {
      title: name,
      about: account.number,
      back: backToBank(context),
      tools: link(say(MONEY.words.edit), recordAt(accountTable(ctx.catalog), id), 'button'),
      body: [
        figures(context, [
          {
            label: MONEY.words.balance,
            amounts: [money(context, await balanceOn(ctx, account, today(ctx)), currency)],
          },
          ...(openingBalance === null ? [] : [{ label: opening, amounts: [money(context, openingBalance, currency)] }]),
        ]),
        standing && card(say(TEXTS.review.against), explain(context, standing)),
        await linesCard(context, account),
        card(say(TEXTS.account.state), [
          note(say(TEXTS.account.stateHint)),
          form(context, { intent: 'state', fields, submit: FRAME.buttons.save }),
        ]),
      ],
    };
  },
  forms: {
    /** It may move every later balance, or book what a cash box lacks. */
    async state(context) {
      const { id, currency } = await accountIn(context);
      const input = { account: `#${id}`, balance: moneyIn(context, 'balance', currency), date: context.form.date };
      return confirmFirst(context, stateBalance.name, input, at(['bank', 'accounts', id]));
    },
  },
};

async function accountIn({ ctx, params, say }: PageContext): Promise<Account> {
  const account = (await readAccounts(ctx)).find(({ id }) => id === idIn(params.id));
  if (!account) throw new Refusal('not_found', say(MONEY.words.missing));
  return account;
}

async function linesCard(context: PageContext, { id, currency }: Account): Promise<Content> {
  const { ctx, actor, query, say } = context;
  const skipped = idIn(query.skip);
  const page = sql`ORDER BY t.date DESC, t.id DESC LIMIT ${MAX_LISTED + 1} OFFSET ${skipped}`;
  const lines = await readRows(ctx, lineTable(ctx.catalog), 'read', sql`t.money_account = ${id}`, page);
  if (lines.length === 0) return undefined;
  const records = await recordsOf(
    context,
    lines.map((line) => String(line.id)),
  );
  const rows = lines
    .slice(0, MAX_LISTED)
    .map((line) => [
      html`<bdi>${String(line.party ?? line.code ?? '')}</bdi><div class="detail">${dotted(day(context, line.date), line.text?.toString())}</div>`,
      html`<div>${records.get(String(line.id))?.map(({ shown }) => shown) ?? badge(say(TEXTS.account.unbooked), 'warn')}</div>`,
      signedMoney(String(line.amount), currency, actor.locale),
    ]);
  const earlier = at(['bank', 'accounts', id], { skip: String(skipped + MAX_LISTED) });
  return card(
    say(TEXTS.account.lines),
    ledger(context, [BANKING.tables.bankLine, TEXTS.account.bookedAs], [MONEY.words.amount], rows),
    lines.length > MAX_LISTED && link(say(MONEY.words.earlier), earlier, 'button'),
  );
}

/** By their line's id, each with its category and tax. */
async function recordsOf({ ctx, actor }: PageContext, lineIds: string[]): Promise<Map<string, { shown: Html }[]>> {
  const found: { line: string; shown: Html }[] = [];
  for (const side of SIDES) {
    const table = builtInTable(ctx.catalog, side);
    const where = sql`${linkColumn(table, 'bank_line')} = ANY(${lineIds}::bigint[])`;
    for (const row of await readRows(ctx, table, 'read', where, sql`ORDER BY t.id`)) {
      const name = link(recordName(actor.locale, table, String(row.id)), recordAt(table, row.id));
      const rate = row.tax_rate !== null && formatPercent(String(row.tax_rate), actor.locale);
      const shown = html`${name}<div class="detail">${dotted(categoryName(ctx, side, row.category?.toString()), rate)}</div>`;
      found.push({ line: String(row[linkKey(table, 'bank_line')]), shown });
    }
  }
  return groupBy(found, ({ line }) => line);
}
