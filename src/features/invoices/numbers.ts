// Invoice numbers. A format such as `RE-{yyyy}-{###}` is read from one of the business's own numbers.

import type { Tx } from '../../core/db/database.js';
import { Refusal } from '../../core/refusal.js';

export const USUAL_FORMAT = '{yyyy}-{###}';

const NUMBER = /^[\p{L}\d][\p{L}\d ./_-]{0,39}$/u;
const COUNTER = /\{(#+)\}/;
const LAST_DIGITS = /\d+(?=\D*$)/;
const ANY_WIDTH = '{#}';
const MAX_COUNTER_DIGITS = 12;

interface Sample {
  format: string;
  /**
   * The format with the sample's own date in it, and whatever the counter's width. Each series counts on its own,
   * so a new year starts at 1.
   */
  series: string;
  counter: number;
}

/** The counter is the last run of digits that is no date. Only this year and the last are taken for years. */
export function readSample(number: string, today: string): Sample {
  const dated = markDate(number, Number(today.slice(0, 4)));
  const found = LAST_DIGITS.exec(dated);
  if (!NUMBER.test(number) || !found || found[0].length > MAX_COUNTER_DIGITS) {
    throw new Refusal('invalid', `"${number}" is no invoice number. It needs a counter, as RE-2026-041 has.`);
  }
  const mark = `{${'#'.repeat(found[0].length)}}`;
  const [before, after] = [dated.slice(0, found.index), dated.slice(found.index + found[0].length)];
  const place = before.replace(/[{}]/g, '').length;
  return {
    format: before + mark + after,
    series: number.slice(0, place) + ANY_WIDTH + number.slice(place + found[0].length),
    counter: Number(found[0]),
  };
}

/** The counter's digits in the number of an invoice of that date. */
export function counterIn(number: string, date: string): string | undefined {
  return LAST_DIGITS.exec(markDate(number, Number(date.slice(0, 4))))?.[0];
}

function markDate(number: string, thisYear: number): string {
  const long = `(?:${thisYear}|${thisYear - 1})`;
  const short = `(?:${thisYear % 100}|${(thisYear - 1) % 100})`;
  const forms: [string, string][] = [
    [String.raw`(?<!\d)${long}(\D)(?:0[1-9]|1[0-2])(?=\D+\d)`, '{yyyy}$1{mm}'],
    [String.raw`(?<!\d)${long}(?=\D+\d|\d{2})`, '{yyyy}'],
    [String.raw`(?<=\d\D+)${long}(?!\d)`, '{yyyy}'],
    [String.raw`(?<=^\D*)${short}(?=\D+\d{3})`, '{yy}'],
    [String.raw`(?<=\d/)${short}$`, '{yy}'],
  ];
  const form = forms.find(([pattern]) => new RegExp(pattern).test(number));
  return form ? number.replace(new RegExp(form[0]), form[1]) : number;
}

/** The series goes on at `next`. One that has given out numbers cannot jump, since that would leave a gap. */
export async function continueSeries(tx: Tx, series: string, next: number): Promise<void> {
  const changed = await tx.$executeRaw`
    INSERT INTO invoice_series AS s (format, first, next) VALUES (${series}, ${next}, ${next})
    ON CONFLICT (format) DO UPDATE SET next = excluded.next, first = CASE WHEN s.first = s.next THEN excluded.next ELSE s.first END
    WHERE s.next IN (s.first, excluded.next)`;
  if (changed === 0) {
    throw new Refusal('conflict', 'Invoices have been issued in that series, so it cannot skip or repeat a number.');
  }
}

/** The counter's row stays locked until the transaction ends, and a rollback gives the number back. */
export async function drawNumber(tx: Tx, format: string, date: string): Promise<string> {
  const series = seriesOn(format, date);
  const [{ drawn }] = await tx.$queryRaw<[{ drawn: bigint }]>`
    INSERT INTO invoice_series AS s (format, first, next) VALUES (${series}, 1, 2)
    ON CONFLICT (format) DO UPDATE SET next = s.next + 1 RETURNING next - 1 AS drawn`;
  return numberIn(format, date, drawn);
}

export async function nextNumber(tx: Tx, format: string, date: string): Promise<string> {
  return numberIn(format, date, (await counterOn(tx, format, date)) ?? 1n);
}

/** Whether `date` lies in a past year or month whose numbers Kontor has not counted, and the business may have used. */
export async function isUncounted(tx: Tx, format: string, date: string, today: string): Promise<boolean> {
  return seriesOn(format, date) !== seriesOn(format, today) && (await counterOn(tx, format, date)) === undefined;
}

async function counterOn(tx: Tx, format: string, date: string): Promise<bigint | undefined> {
  return (await tx.invoiceSeries.findUnique({ where: { format: seriesOn(format, date) } }))?.next;
}

function seriesOn(format: string, date: string): string {
  return withDate(format, date).replace(COUNTER, ANY_WIDTH);
}

function withDate(format: string, date: string): string {
  return format.replace('{yyyy}', date.slice(0, 4)).replace('{yy}', date.slice(2, 4)).replace('{mm}', date.slice(5, 7));
}

function numberIn(format: string, date: string, counter: bigint): string {
  return withDate(format, date).replace(COUNTER, (_mark, places: string) =>
    String(counter).padStart(places.length, '0'),
  );
}
