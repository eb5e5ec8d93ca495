// An e-invoice's amounts as a bill holds them: below zero for a credit note, and with the tax that the file states.
import type { Decimal } from 'decimal.js';
import { currencyDigits } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import type { Row } from '../../../core/tables/table.js';
import { round, splitTax, type TaxPart } from '../../money/index.js';
import type { EInvoice } from './invoice.js';

type Part = Required<TaxPart>;

/** Some writers give a credit note minus signs as well. It is a credit all the same. */
export function signed({ isCreditNote, gross }: EInvoice, amount: Decimal.Value): Decimal {
  return new Exact(amount).times(isCreditNote && Number(gross) > 0 ? -1 : 1);
}

/**
 * The total and tax columns.
 * `deposits` are earlier bills that the invoice includes, and whose amounts and tax must not count again.
 */
export function amountsOf(invoice: EInvoice, deposits: Row[] = []): Row {
  const digits = currencyDigits(invoice.currency);
  const fixed = (amount: Decimal): string => round(amount, digits).toFixed(digits);
  const all = [
    ...partsOf(invoice).map(({ rate, gross, tax }) => ({
      rate,
      gross: signed(invoice, gross),
      tax: signed(invoice, tax),
    })),
    ...deposits
      .flatMap(storedParts)
      .map(({ rate, gross, tax }) => ({ rate, gross: Exact.sub(0, gross), tax: Exact.sub(0, tax) })),
  ];
  const rateOf = ({ rate }: { rate: string }): string => new Exact(rate).toFixed();
  const parts = [...new Set(all.map(rateOf))]
    .map((rate) => {
      const sum = (key: 'gross' | 'tax'): string =>
        fixed(Exact.sum(...all.filter((part) => rateOf(part) === rate).map((part) => part[key])));
      return { rate, gross: sum('gross'), tax: sum('tax') };
    })
    .filter(({ gross, tax }) => Number(gross) !== 0 || Number(tax) !== 0);
  const total = (key: 'gross' | 'tax'): Decimal => Exact.sum(0, ...parts.map((part) => part[key]));
  return {
    gross_amount: fixed(total('gross')),
    net_amount: fixed(total('gross').minus(total('tax'))),
    tax_amount: fixed(total('tax')),
    tax_rate: parts.length > 1 ? null : (parts[0]?.rate ?? '0'),
    tax_assumed: false,
    tax_parts: parts.length > 1 ? JSON.stringify(parts) : null,
  };
}

/** A file that gives totals alone has the one rate that they imply. */
function partsOf({ taxes, gross, tax, currency }: EInvoice): Part[] {
  if (taxes.length > 0) return taxes.map((each) => ({ ...each, gross: Exact.add(each.net, each.tax).toFixed() }));
  const { tax_rate } = splitTax({ gross, tax }, { rate: '0', assumed: false }, currencyDigits(currency));
  return [{ rate: tax_rate ?? '0', gross, tax }];
}

function storedParts({ tax_parts, tax_rate, gross_amount, tax_amount }: Row): Part[] {
  if (tax_parts) return JSON.parse(String(tax_parts));
  return [{ rate: String(tax_rate ?? 0), gross: String(gross_amount), tax: String(tax_amount) }];
}
