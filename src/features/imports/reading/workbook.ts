// The parser that xlsx.ts runs in the sandbox.
import readWorkbook from 'read-excel-file/node';
import { cleanCell, type Line, MAX_COLUMNS, MAX_LINES } from './source.js';

const BATCH_ROWS = 250;
/** Cells can share one text, so a small workbook may hold any amount of it. */
const MAX_CHARACTERS = 50_000_000;
const MAX_SHEETS = 100;
const MAX_NAME_LENGTH = 100;

export interface Order {
  bytes: Uint8Array;
  wanted?: string;
}

/**
 * One sheet's lines, the names to choose from, or the limit that the sheet breaks. Each batch is JSON, which the server
 * can take in without a pause however many rows there are.
 */
export type Contents = { batches: string[] } | { names: string[] } | { excess: 'columns' | 'rows' | 'text' };

export default async function readWorksheet({ bytes, wanted }: Order): Promise<Contents> {
  const all = await readWorkbook(Buffer.from(bytes));
  const sheets = all.filter(({ data }) => data.some((row) => row.some((cell) => cell !== null)));
  const [chosen, other] = sheets.filter(({ sheet }) => wanted === undefined || sheet === wanted);
  if (!chosen || other)
    return { names: sheets.slice(0, MAX_SHEETS).map(({ sheet }) => sheet.slice(0, MAX_NAME_LENGTH)) };
  const { data } = chosen;
  if (data.length > MAX_LINES) return { excess: 'rows' };
  if (data.some((row) => row.length > MAX_COLUMNS)) return { excess: 'columns' };

  const batches: string[] = [];
  let characters = 0;
  for (let start = 0; start < data.length; start += BATCH_ROWS) {
    const rows = data.slice(start, start + BATCH_ROWS);
    const lines: Line[] = rows.map((row, index) => ({ number: start + index + 1, cells: row.map(toText) }));
    const batch = JSON.stringify(lines);
    characters += batch.length;
    if (characters > MAX_CHARACTERS) return { excess: 'text' };
    batches.push(batch);
  }
  return { batches };
}

function toText(cell: unknown): string {
  if (cell instanceof Date) {
    // A time is stored as a fraction of a day, which leaves a rounding error.
    const moment = new Date(Math.round(cell.getTime() / 1000) * 1000);
    return Number.isNaN(moment.getTime()) ? '#' : moment.toISOString().replace(/(T00:00:00)?\.000Z$/, '');
  }
  if (typeof cell !== 'number') return cleanCell(String(cell ?? ''));
  // Excel shows 15 digits. A fourth decimal keeps 1.234 from being read as a thousand and more.
  const text = String(Number(cell.toPrecision(15)));
  return /\.\d{3}$/.test(text) ? `${text}0` : text;
}
