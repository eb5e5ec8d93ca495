// Typesets a customer's statement of account, in the sandbox.
import { formatDate, formatMoney } from '../../../core/i18n/format.js';
import { say } from '../../../core/i18n/translate.js';
import type { AccountStatement, CurrencyAccount } from '../account-statement.js';
import { TEXTS } from '../texts.js';
import { addressee, type Listing, listing, payment, writeLetter } from './layout.js';
import type { Assets } from './typeset.js';

export default function renderStatement(statement: AccountStatement & Assets): Promise<Uint8Array> {
  const { locale, date, buyer } = statement;
  const heading = say(locale, TEXTS.accountStatement.title);
  return writeLetter({ ...statement, heading, title: heading }, (sheet) => {
    addressee(sheet, locale, [TEXTS.pdf.customer, buyer], [[TEXTS.pdf.date, formatDate(date, locale)]]);
    for (const account of statement.accounts) {
      const { currency, balance: amount, reference } = account;
      listing(sheet, listingOf(account, locale));
      if (Number(amount) <= 0) continue;
      const request = say(locale, TEXTS.accountStatement.pay, {
        amount: formatMoney(amount, currency, locale),
        reference,
      });
      payment(sheet, statement, { amount, currency, reference }, request);
    }
  });
}

function listingOf({ currency, broughtForward, entries, balance }: CurrencyAccount, locale: string): Listing {
  const money = (amount: string): string => formatMoney(amount, currency, locale);
  const head = [TEXTS.pdf.date, TEXTS.pdf.description, TEXTS.pdf.amount, TEXTS.accountStatement.balance];
  const rows = entries.map((each) => [
    formatDate(each.date, locale),
    each.text,
    money(each.amount),
    money(each.balance),
  ]);
  if (broughtForward) rows.unshift(['', say(locale, TEXTS.accountStatement.broughtForward), '', money(broughtForward)]);
  const outcome = Number(balance) < 0 ? TEXTS.accountStatement.credit : TEXTS.pdf.rest;
  return {
    head: head.map((words) => say(locale, words)),
    textColumn: 1,
    rows: rows.map((cells) => ({ cells })),
    totals: [[say(locale, outcome), money(balance.replace('-', ''))]],
  };
}
