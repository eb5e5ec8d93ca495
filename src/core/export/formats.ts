// Pages of rows as a stream for another program: columns go by their keys, and values are as they are stored.
import { numberMarks } from '../i18n/format.js';
import { Exact } from '../i18n/numerals.js';
import type { Row, Value } from '../tables/table.js';
import { writeWorkbook } from './xlsx.js';
import type { Cell, Format } from './xlsx-cells.js';

export interface Rows {
  columns: string[];
  /** One for each column. */
  formats: Format[];
  rows: Row[];
}

type Writer = (pages: AsyncIterable<Rows>, name: string) => AsyncIterable<string | Uint8Array>;

export const WRITERS = {
  json: toJson,
  csv: toCsv,
  xlsx: (pages, name) => writeWorkbook([{ name, isList: true, rows: toCells(pages) }]),
} satisfies Record<string, Writer>;

async function* toJson(pages: AsyncIterable<Rows>): AsyncGenerator<string> {
  let opening = '[';
  for await (const { rows } of pages) {
    if (rows.length === 0) continue;
    yield `${opening}\n${rows.map((row) => JSON.stringify(row)).join(',\n')}`;
    opening = ',';
  }
  yield opening === '[' ? '[]\n' : '\n]\n';
}

async function* toCsv(pages: AsyncIterable<Rows>): AsyncGenerator<string> {
  for await (const rows of toCells(pages)) yield rows.map((cells) => `${cells.map(toField).join(',')}\r\n`).join('');
}

/** For a person's Excel, which needs a mark to read UTF-8, and takes semicolons wherever a comma is the decimal sign. */
export async function* toLocalCsv(batches: AsyncIterable<Cell[][]>, locale: string): AsyncGenerator<string> {
  const hasComma = numberMarks(locale).decimal === ',';
  const figure = (text: string): string => (hasComma ? text.replace('.', ',') : text);
  function local({ value, format, look }: Cell): string {
    if (value === null || look) return toField({ value });
    const text = String(value);
    if (format === 'percent') return `${figure(new Exact(text).times(100).toFixed())}%`;
    if (format === 'money' || format === 'number') return figure(text);
    if (format === 'timestamp') return text.replace('T', ' ').slice(0, 19);
    // Excel would make a number of a phone number.
    return toField({ value: text.startsWith('+') ? `'${text}` : text });
  }
  yield '\uFEFF';
  for await (const rows of batches)
    yield rows.map((cells) => `${cells.map(local).join(hasComma ? ';' : ',')}\r\n`).join('');
}

async function* toCells(pages: AsyncIterable<Rows>): AsyncGenerator<Cell[][]> {
  let isFirst = true;
  for await (const { columns, formats, rows } of pages) {
    const heading = columns.map((value, at): Cell => ({ value, format: formats[at], look: 'heading' }));
    const cells = rows.map((row) => columns.map((key, at) => ({ value: row[key] ?? null, format: formats[at] })));
    yield isFirst ? [heading, ...cells] : cells;
    isFirst = false;
  }
}

/** A spreadsheet would run text that starts like a formula. A signed number or a phone number is none. */
function toField({ value }: { value: Value }): string {
  const plain = String(value ?? '');
  const text = /^(\s*[=+\-@]|[\t\r])/.test(plain) && !/^[+-]\d+(\.\d+)?(e[+-]\d+)?$/.test(plain) ? `'${plain}` : plain;
  // Where the list separator is a semicolon, a bare one would start a new cell, which could be a formula.
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
