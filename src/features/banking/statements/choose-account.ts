// Which account a statement belongs to. Only a business that has named accounts is ever asked.
import { fold } from '../../../core/i18n/fold.js';
import { say } from '../../../core/i18n/translate.js';
import { Question } from '../../../core/question.js';
import { Refusal } from '../../../core/refusal.js';
import type { BooksContext } from '../../../core/tables/context.js';
import { type Account, readAccounts } from '../accounts/account.js';
import { balanceOn } from '../accounts/balance.js';
import { SAMPLES } from '../matching/known.js';
import { addDays, groupBy } from '../matching/money.js';
import { accountTable } from '../names.js';
import { isSameAccountNumber } from '../statement.js';
import { TEXTS } from '../texts.js';
import { type IncomingStatement, isEqual, type Period } from './incoming.js';
import type { StoredLine, StoredStatement } from './stored.js';

/** The id of an account that the import will make. */
export const NEW_ACCOUNT = 0;
/** So many shared lines outweigh two account numbers that seem to differ. */
const CONVINCING_LINES = 3;

export interface Banks {
  accounts: Account[];
  statements: StoredStatement[];
  /** Those of all accounts, around the statement's days. */
  lines: StoredLine[];
}

export async function chooseAccount(
  ctx: BooksContext,
  banks: Banks,
  statement: IncomingStatement,
  period: Period,
  { account: name, mayAsk }: { account?: string; mayAsk: boolean },
): Promise<Account> {
  if (name) return namedAccount(ctx, banks.accounts, statement, name);
  const number = statement.account?.id;
  const possible = banks.accounts.filter(
    ({ kind, currency }) => currency === statement.currency && kind !== 'cash' && kind !== 'staff',
  );
  const madeUp = await sampleAccounts(ctx);
  const candidates = possible.filter((account) => (!number || !account.number) && !madeUp.includes(account.id));
  const known =
    possible.find((account) => isSameAccountNumber(account.number, number)) ??
    possible.find(
      (account) =>
        sharedLines(banks, account, statement, period) >= (candidates.includes(account) ? 1 : CONVINCING_LINES),
    ) ??
    (await continued(ctx, candidates, period));
  if (known) return known;

  const statementsOf = ({ id }: Account): StoredStatement[] => banks.statements.filter((each) => each.accountId === id);
  // An account whose statements cover these days with other lines and balances is another account.
  const isOther = (account: Account): boolean =>
    period.closing !== null &&
    statementsOf(account).some((each) => each.firstDay < period.lastDay && each.lastDay > period.firstDay);
  const open = candidates.filter((account) => !isOther(account));
  const alike = open.filter((account) =>
    statementsOf(account).some(({ layout }) => statement.layouts.includes(layout)),
  );
  const hasNamed = open.some((account) => !statementsOf(account).some(({ isAutomatic }) => isAutomatic));
  const fresh = newAccount(statement, freeName(ctx, banks.accounts, statement));
  if (alike[0] && (alike.length === 1 || !hasNamed)) return alike[0];
  if (!hasNamed) return fresh;

  const [only, other] = open.filter(({ kind }) => (kind === 'card') === (fresh.kind === 'card'));
  if (only && !other && statementsOf(only).length === 0) return only;
  if (!mayAsk) return fresh;
  const { locale } = ctx.actor;
  throw new Question<{ account: string }>(say(locale, TEXTS.statements.whichAccount), [
    ...open.map((account) => ({ title: account.name, options: { account: account.name } })),
    { title: say(locale, TEXTS.statements.newAccount), description: fresh.name, options: { account: fresh.name } },
  ]);
}

/** A statement goes into one of these only by its name or number. */
async function sampleAccounts({ tx, catalog }: BooksContext): Promise<number[]> {
  const edits = await tx.edit.findMany({
    where: { tableKey: accountTable(catalog).key, change: { action: SAMPLES, undoneById: null } },
    select: { recordId: true },
  });
  return edits.map(({ recordId }) => Number(recordId));
}

/** The account whose name is a file's caption. */
export async function accountNamedIn(ctx: BooksContext, caption: string): Promise<string | undefined> {
  return findAccount(await readAccounts(ctx), caption.trim())?.name;
}

function findAccount(accounts: Account[], name: string): Account | undefined {
  return accounts.find((each) => fold(each.name) === fold(name) || `#${each.id}` === name);
}

function namedAccount(
  { actor }: BooksContext,
  accounts: Account[],
  statement: IncomingStatement,
  name: string,
): Account {
  const account = findAccount(accounts, name) ?? newAccount(statement, name);
  const fitting = [account, findAccount(accounts, `${name} ${statement.currency}`)].find(
    (each) => each?.currency === statement.currency,
  );
  if (fitting) return fitting;
  const blanks = { account: account.name, own: account.currency, other: statement.currency };
  throw Refusal.plain('invalid', say(actor.locale, TEXTS.refusals.otherCurrency, blanks), 'account');
}

/** How many lines the two have in common, if that is most of those on the days that both cover. */
function sharedLines(banks: Banks, { id }: Account, { lines }: IncomingStatement, period: Period): number {
  const keyOf = ({ date, amount }: { date: string; amount: string }): string => `${date} ${Number(amount)}`;
  const stored = banks.lines.filter(
    ({ account, date }) => account === id && date >= period.firstDay && date <= period.lastDay,
  );
  const byKey = groupBy(stored, keyOf);
  const [first = '', last = ''] = [stored[0]?.date, stored.at(-1)?.date];
  const overlapping = lines.filter(({ date }) => date >= first && date <= last);
  const shared = overlapping.filter((line) => byKey.get(keyOf(line))?.pop()).length;
  return shared * 2 >= Math.max(stored.length, overlapping.length) ? shared : 0;
}

/** The account whose balance the statement starts from, or leads up to. Any empty account would fit a zero. */
async function continued(ctx: BooksContext, accounts: Account[], period: Period): Promise<Account | undefined> {
  const [opening, closing] = [period.opening, period.closing].map((balance) => (Number(balance) ? balance : null));
  for (const account of accounts) {
    if (isEqual(closing, account.openingBalance) || isEqual(opening, account.openingBalance)) return account;
    if (opening && isEqual(opening, await balanceOn(ctx, account, addDays(period.firstDay, -1)))) return account;
  }
  return undefined;
}

function newAccount({ account, currency }: IncomingStatement, name: string): Account {
  const kind = account?.kind ?? 'bank';
  return { id: NEW_ACCOUNT, name, kind, currency, number: null, openingBalance: null, openingDate: null };
}

function freeName({ business }: BooksContext, accounts: Account[], { account, currency }: IncomingStatement): string {
  const kind = say(business.locale, account?.kind === 'card' ? TEXTS.accountKinds.card : TEXTS.accountKinds.bank);
  const ending = account?.id?.replace(/\D/g, '').slice(-4);
  const name = [kind, ending && `…${ending}`, currency !== business.currency && currency].filter(Boolean).join(' ');
  let free = name;
  for (let copy = 2; findAccount(accounts, free); copy++) free = `${name} ${copy}`;
  return free;
}
