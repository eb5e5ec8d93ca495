// How an e-invoice asks to be paid.
import type { Decimal } from 'decimal.js';
import { DateTime } from 'luxon';
import { Exact } from '../../../core/i18n/numerals.js';
import type { Discount, Payment, Stated, StatedDiscount } from './invoice.js';
import { amountText, cleanText, readDay, readDecimal } from './values.js';

const DIRECT_DEBITS = ['49', '59'];
const MAX_LISTED = 10;
/** XRechnung's rule BR-DE-18 puts discounts, and interest on arrears, into the text of the terms. */
const CODED_TERM = /#(SKONTO|VERZUG)#TAGE=(\d{1,3})#PROZENT=(\d{1,2}(?:\.\d{1,4})?)#(?:BASISBETRAG=(-?[\d.]{1,20})#)?/g;

export function readPayment(stated: Stated, date: string, payable: Decimal): Payment {
  const terms = stated.terms.join('\n');
  const coded = [...terms.matchAll(CODED_TERM)].flatMap(([, kind, days, percent, base]) =>
    kind === 'SKONTO' ? { days, percent, base } : [],
  );
  const accounts = stated.accounts.flatMap(({ number, bic }) => {
    const compact = cleanText(number?.replace(/\s/g, '').toUpperCase(), 50);
    return compact ? { number: compact, bic: cleanText(bic, 20) } : [];
  });
  return {
    accounts: accounts.slice(0, MAX_LISTED),
    payee: cleanText(stated.payee),
    reference: cleanText(stated.reference),
    isDirectDebit: stated.meansCodes.some((code) => DIRECT_DEBITS.includes(code)),
    terms: cleanText(terms.replace(CODED_TERM, '')),
    discounts: [...stated.discounts, ...coded]
      .flatMap((each) => readDiscount(each, date, payable) ?? [])
      .sort((a, b) => a.until.localeCompare(b.until))
      .slice(0, MAX_LISTED),
  };
}

/** Days count from the invoice's date, and a percentage is of what is payable, unless the terms say otherwise. */
function readDiscount(stated: StatedDiscount, date: string, payable: Decimal): Discount | undefined {
  const { from, days, percent, base } = stated;
  if (!(from || days) || !(percent || stated.amount)) return undefined;
  const amount = stated.amount
    ? readDecimal(stated.amount)
    : (base ? readDecimal(base) : payable).times(readDecimal(percent ?? '0')).div(100);
  const start = DateTime.fromISO(from ? readDay(from) : date, { zone: 'utc' });
  const until = start.plus({ days: readDecimal(days ?? '0').toNumber() }).toISODate();
  if (!until || amount.isZero()) return undefined;
  return { until, amount: amountText(amount.toDecimalPlaces(2, Exact.ROUND_HALF_UP)) };
}
