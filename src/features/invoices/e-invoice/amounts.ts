// An invoice's amounts as EN 16931 reckons: from net prices that are never below zero, with tax on each rate's sum.
import type { Decimal } from 'decimal.js';
import { currencyDigits } from '../../../core/i18n/format.js';
import { Exact } from '../../../core/i18n/numerals.js';
import type { InvoiceLine, InvoiceSnapshot } from '../snapshot.js';

const MAX_PRICE_DIGITS = 16;

export interface NetLine {
  line: InvoiceLine;
  quantity: Decimal;
  price: Decimal;
  net: Decimal;
}

/** In their order. A credit note's are turned round, since its type says that they are owed the other way. */
export function netLines(snapshot: InvoiceSnapshot): NetLine[] {
  const digits = currencyDigits(snapshot.currency);
  const nets = snapshot.pricesIncludeTax ? netsWithinGross(snapshot, digits) : undefined;
  const sign = snapshot.kind === 'credit_note' ? -1 : 1;
  return snapshot.lines.map((line) => {
    const net = nets?.get(line) ?? new Exact(line.amount);
    const price = nets ? priceFor(net, line, digits) : new Exact(line.price);
    // A discount is a negative quantity at a positive price.
    const quantity = new Exact(line.quantity).times(price.lt(0) ? -sign : sign);
    return { line, quantity, price: price.abs(), net: net.times(sign) };
  });
}

export function round(amount: Decimal, digits: number): Decimal {
  return amount.toDecimalPlaces(digits, Exact.ROUND_HALF_UP);
}

/**
 * No net amount gives 9.99 at 19%. The tax must be the one that is printed and booked, so a rate's net sum gives way
 * by a cent where it has to, and the invoice states that cent as its rounding.
 */
function netsWithinGross({ taxes, lines }: InvoiceSnapshot, digits: number): Map<InvoiceLine, Decimal> {
  const cent = new Exact(10).pow(-digits);
  const nets = new Map<InvoiceLine, Decimal>();
  for (const { rate, gross, tax } of taxes) {
    const booked = Exact.sub(gross, tax);
    const sums = [booked, booked.plus(cent), booked.minus(cent)];
    const sum = sums.find((each) => round(each.times(rate), digits).eq(tax)) ?? booked;
    // Rounding the running sum keeps each line within a cent, and the largest comes last to take what is left.
    const atRate = lines
      .filter((line) => new Exact(line.rate).eq(rate))
      .toSorted((a, b) => Exact.abs(a.amount).comparedTo(Exact.abs(b.amount)));
    let [grossSoFar, netSoFar] = [new Exact(0), new Exact(0)];
    for (const line of atRate) {
      grossSoFar = grossSoFar.plus(line.amount);
      const reached = line === atRate.at(-1) ? sum : round(grossSoFar.div(Exact.add(1, rate)), digits);
      nets.set(line, reached.minus(netSoFar));
      netSoFar = reached;
    }
  }
  return nets;
}

/** With the fewest digits at which the quantity times it gives the line's amount. */
function priceFor(net: Decimal, { quantity, price, rate }: InvoiceLine, digits: number): Decimal {
  if (new Exact(quantity).isZero()) return round(Exact.div(price, Exact.add(1, rate)), digits);
  const exact = net.div(quantity);
  let places = digits;
  while (places < MAX_PRICE_DIGITS && !round(round(exact, places).times(quantity), digits).eq(net)) places++;
  return round(exact, places);
}
