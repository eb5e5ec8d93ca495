// Beancount's plain text. A file stands alone: it opens its accounts, and brings their balances forward.
import { Exact } from '../../../core/i18n/numerals.js';
import { dayAfter } from '../../../core/query/period.js';
import type { Account } from '../journal/chart.js';
import { type Entry, type Posting, postingsOf } from '../journal/entries.js';
import type { Journal } from '../journal/journal.js';
import { fixed } from '../reports/common.js';

const AMOUNTS_END = 60;

export async function* toBeancount({ head, pages }: Journal): AsyncGenerator<Uint8Array> {
  const { first, last, currency, broughtForward, assertions } = head;
  const opened = new Set<string>();
  /** Beancount sorts by date, so an account may be opened just before its first use. */
  const open = (users: { account: Account }[]): string => {
    const names = [...new Set(users.map(({ account }) => account.name))].filter((name) => !opened.has(name));
    for (const name of names) opened.add(name);
    return names.length > 0
      ? `\n${names
          .sort()
          .map((name) => `${first} open ${name}\n`)
          .join('')}`
      : '';
  };

  const options = `option "title" "Kontor ${first}..${last}"\noption "operating_currency" "${currency}"\n`;
  const start =
    broughtForward.length > 0
      ? `\n${first} * "Balances brought forward" #brought-forward\n${lines(broughtForward)}`
      : '';
  yield Buffer.from(options + open(broughtForward) + start);
  for await (const entries of pages) {
    const page = entries.map((entry) => ({ entry, postings: postingsOf(entry.bookings) }));
    const transactions = page.map(({ entry, postings }) => `\n${heading(entry)}${lines(postings)}`);
    yield Buffer.from(open(page.flatMap(({ postings }) => postings)) + transactions.join(''));
  }
  // An assertion holds at the start of its day. Without "~ 0" it would let a cent pass.
  const balances = assertions.map(
    ({ day, account, currency, amount }) =>
      `\n${dayAfter(day)} balance ${account.name} ${fixed(new Exact(amount), currency)} ~ 0 ${currency}\n`,
  );
  yield Buffer.from(open(assertions) + balances.join(''));
}

function heading({ date, party, text, source, number }: Entry): string {
  const words = [...(party ? [party] : []), text].map(quote).join(' ');
  return `${date} * ${words}\n  source: ${quote(source)}\n${number ? `  number: ${quote(number)}\n` : ''}`;
}

function lines(postings: Posting[]): string {
  return postings
    .map(({ account: { name }, amount, currency }) => {
      const figure = fixed(new Exact(amount), currency).padStart(AMOUNTS_END - name.length);
      return `  ${name}  ${figure} ${currency}\n`;
    })
    .join('');
}

function quote(text: string): string {
  return `"${text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ').replace(/["\\]/g, '\\$&')}"`;
}
