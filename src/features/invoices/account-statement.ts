// A customer's statement of account, as a letter to them.
import { storeGenerated } from '../../core/files/store.js';
import { say } from '../../core/i18n/translate.js';
import type { Attachment } from '../../core/messaging/types.js';
import { Refusal } from '../../core/refusal.js';
import { type BooksContext, today } from '../../core/tables/context.js';
import { nameEntry, openDebts, seesAllDebts, statementOf } from '../debts/index.js';
import { readInvoiceSettings } from './issuer.js';
import { customerOf } from './lookups.js';
import { type Party, partiesOf, type Seller } from './parties.js';
import { checkPrintable } from './pdf/fonts.js';
import { pdfFile, type Transact, typeset } from './pdf/typeset.js';
import { invoiceLocale } from './snapshot.js';
import { TEXTS } from './texts.js';

/** For each currency. Earlier ones are brought forward as one sum. */
const MAX_ENTRIES = 300;
/** More numbers would not fit a bank's field for the reference. */
const MAX_REFERENCES = 3;

export interface AccountStatement {
  locale: string;
  date: string;
  seller: Seller;
  buyer: Party;
  accounts: CurrencyAccount[];
}

export interface CurrencyAccount {
  currency: string;
  broughtForward?: string;
  entries: { date: string; text: string; amount: string; balance: string }[];
  balance: string;
  /** What the statement matcher finds the payment by: the open invoices' numbers, or else the customer's name. */
  reference: string;
}

export async function accountStatement(
  ctx: BooksContext,
  customerId: string,
  language?: string,
): Promise<AccountStatement> {
  // A part of the account would tell the customer a wrong balance.
  if (!seesAllDebts(ctx, 'revenue'))
    throw Refusal.plain('forbidden', say(ctx.actor.locale, TEXTS.accountStatement.onlyWhole));
  const locale = invoiceLocale(ctx.business.locale, language);
  const parties = partiesOf(await readInvoiceSettings(ctx.tx), await customerOf(ctx, { customer: customerId }), locale);
  const all = await statementOf(ctx, customerId);
  const open = await openDebts(ctx, { side: 'revenue', party: customerId });
  const currencies = all.length > 0 ? new Set(all.map(({ currency }) => currency)) : [ctx.business.currency];
  const accounts = [...currencies].map((currency) => {
    const entries = all.filter((entry) => entry.currency === currency);
    const numbers = open.filter((debt) => debt.currency === currency).map(({ number }) => number);
    const areNumbered = numbers.length > 0 && numbers.length <= MAX_REFERENCES && numbers.every(Boolean);
    return {
      currency,
      broughtForward: entries.at(-MAX_ENTRIES - 1)?.balance,
      entries: entries.slice(-MAX_ENTRIES).map((entry) => ({ ...entry, text: nameEntry(entry, locale) })),
      balance: entries.at(-1)?.balance ?? '0',
      reference: areNumbered ? numbers.join(' ') : parties.buyer.name,
    };
  });
  const statement = { locale, date: today(ctx), ...parties, accounts };
  await checkPrintable(statement, ctx);
  return statement;
}

export async function accountStatementPdf(
  transact: Transact,
  statement: AccountStatement,
  ownerId: number | null,
): Promise<Attachment> {
  const bytes = await typeset(transact, new URL('./pdf/account-statement.js', import.meta.url), statement);
  const title = `${say(statement.locale, TEXTS.accountStatement.title)} ${statement.date}`;
  return transact((tx) => storeGenerated(tx, ownerId, { ...pdfFile(title), bytes }));
}
