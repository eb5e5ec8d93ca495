// From what a file states to an invoice whose totals add up. One whose totals contradict each other is refused, since
// nothing tells which of them is right.
import type { Decimal } from 'decimal.js';
import { Exact } from '../../../core/i18n/numerals.js';
import type { EInvoice, Party, Stated, TaxSubtotal, Warning } from './invoice.js';
import { EInvoiceError, LIMITS, type Problem } from './limits.js';
import { readPayment } from './payment.js';
import { amountText, cleanText, readDay, readDecimal } from './values.js';

/** The credit notes of UNTDID 1001, as EN 16931 lists them. */
const CREDIT_NOTES = ['81', '83', '261', '262', '296', '308', '381', '396', '420', '458', '502', '503', '532'];
const MAX_ITEMS = 5;
const MAX_PRECEDING = 100;
const MAX_TAX_IDS = 5;
/** EN 16931 lets a rate's tax be off by less than this, since some sellers round each line. */
const TAX_TOLERANCE = 1;

type Totals = Record<'net' | 'tax' | 'gross' | 'prepaid' | 'rounding' | 'payable', Decimal>;

export function checkInvoice(stated: Stated): EInvoice {
  const type = cleanText(stated.type, 10) ?? '380';
  const number = required(cleanText(stated.number), 'noNumber');
  const date = readDay(required(stated.date, 'noDate'));
  const seller = cleanParty(stated.seller);
  const currency = required(/^[a-z]{3}$/i.exec(stated.currency ?? '')?.[0], 'noCurrency').toUpperCase();
  const taxes = readTaxes(stated);
  const totals = readTotals(stated, taxes);
  return {
    syntax: stated.syntax,
    type,
    isCreditNote: stated.isCreditNote || CREDIT_NOTES.includes(type),
    number,
    precedingNumbers: stated.precedingNumbers.slice(0, MAX_PRECEDING).flatMap((each) => cleanText(each) ?? []),
    date,
    dueDate: stated.dueDate && readDay(stated.dueDate),
    seller: { ...seller, name: required(seller.name ?? seller.tradingName, 'noSeller') },
    buyer: cleanParty(stated.buyer),
    items: stated.lines.slice(0, MAX_ITEMS).flatMap(({ name }) => cleanText(name) ?? []),
    currency,
    net: amountText(totals.net),
    tax: amountText(totals.tax),
    gross: amountText(totals.gross),
    taxes,
    prepaid: amountText(totals.prepaid),
    rounding: amountText(totals.rounding),
    payable: amountText(totals.payable),
    payment: readPayment(stated, date, totals.payable),
    warnings: findWarnings(stated, taxes, totals),
  };
}

function readTaxes({ taxes }: Stated): TaxSubtotal[] {
  if (taxes.length > LIMITS.taxRates) throw new EInvoiceError('tooLarge');
  const odd = taxes.find(({ percent = '0' }) => readDecimal(percent).lt(0) || readDecimal(percent).gte(100));
  if (odd) throw new EInvoiceError('badRate', { value: odd.percent ?? '' });
  return taxes.map(({ category, percent = '0', net = '0', tax = '0' }) => ({
    category: cleanText(category, 10),
    rate: readDecimal(percent).div(100).toFixed(),
    net: amountText(readDecimal(net)),
    tax: amountText(readDecimal(tax)),
  }));
}

function readTotals({ totals }: Stated, taxes: TaxSubtotal[]): Totals {
  const sumOf = (key: 'net' | 'tax'): Decimal => Exact.sum(0, ...taxes.map((each) => each[key]));
  const net = readDecimal(required(totals.net, 'noTotal'));
  const tax = totals.tax ? readDecimal(totals.tax) : sumOf('tax');
  const rounding = readDecimal(totals.rounding ?? '0');
  const gross = net.plus(tax);
  const statedGross = readDecimal(required(totals.gross, 'noTotal'));
  // ZUGFeRD 2.0 counted the rounding into the total.
  if (!statedGross.eq(gross.plus(rounding))) mustEqual('totalDiffers', statedGross, gross);
  if (taxes.length > 0) {
    mustEqual('taxDiffers', tax, sumOf('tax'));
    mustEqual('netDiffers', net, sumOf('net'));
  }

  const whole = gross.plus(rounding);
  const payable = totals.payable ? readDecimal(totals.payable) : whole.minus(readDecimal(totals.prepaid ?? '0'));
  // The profile MINIMUM has no field for what was prepaid: it is whatever part of the total is no longer asked for.
  const isPart = payable.abs().lte(whole.abs()) && payable.times(whole).gte(0);
  const prepaid = totals.prepaid ? readDecimal(totals.prepaid) : isPart ? whole.minus(payable) : new Exact(0);
  mustEqual('payableDiffers', payable, whole.minus(prepaid));
  return { net, tax, gross, prepaid, rounding, payable };
}

function findWarnings({ lines, totals }: Stated, taxes: TaxSubtotal[], { prepaid }: Totals): Warning[] {
  const nets = lines.flatMap(({ net }) => (net ? readDecimal(net) : []));
  const sum = nets.reduce((total, net) => total.plus(net), new Exact(0));
  const warnings: Warning[] = [];
  if (nets.length > 0 && totals.lines && !sum.eq(readDecimal(totals.lines))) warnings.push('linesDiffer');
  if (taxes.some(({ net, rate, tax }) => Exact.mul(net, rate).minus(tax).abs().gte(TAX_TOLERANCE))) {
    warnings.push('taxOffRate');
  }
  if (taxes.length > 0 && !totals.prepaid && !prepaid.isZero()) warnings.push('prepaidUnstated');
  return warnings;
}

function cleanParty({ name, tradingName, taxIds }: Party): Party {
  const ids = taxIds.slice(0, MAX_TAX_IDS).flatMap((id) => cleanText(id) ?? []);
  return { name: cleanText(name), tradingName: cleanText(tradingName), taxIds: ids };
}

function required(value: string | undefined, problem: Problem): string {
  if (!value) throw new EInvoiceError(problem);
  return value;
}

function mustEqual(problem: Problem, stated: Decimal, computed: Decimal): void {
  if (stated.eq(computed)) return;
  throw new EInvoiceError(problem, { stated: amountText(stated), computed: amountText(computed) });
}
