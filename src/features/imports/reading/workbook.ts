// The parser that xlsx.ts runs in the sandbox.
import readWorkbook from 'read-excel-file/node';
import { cleanCell, type Line } from './source.js';

const BATCH_ROWS = 250;

/** Each batch is JSON, which the server can take in without a pause however many rows there are. */
export interface Worksheet {
  name: string;
  batches: string[];
}

export default async function readWorksheets(bytes: Uint8Array): Promise<Worksheet[]> {
  const sheets = await readWorkbook(Buffer.from(bytes));
  return sheets
    .filter(({ data }) => data.some((row) => row.some((cell) => cell !== null)))
    .map(({ sheet, data }) => {
      const batches: string[] = [];
      for (let start = 0; start < data.length; start += BATCH_ROWS) {
        const rows = data.slice(start, start + BATCH_ROWS);
        const lines: Line[] = rows.map((row, index) => ({ number: start + index + 1, cells: row.map(toText) }));
        batches.push(JSON.stringify(lines));
      }
      return { name: sheet, batches };
    });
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
