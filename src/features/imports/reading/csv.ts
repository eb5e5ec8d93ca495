// CSV is parsed in this process, in slices of a few milliseconds, so that the webhook is answered in between.
import { setImmediate as letOthersRun } from 'node:timers/promises';
import { CsvError, type Options as Dialect, parse } from 'csv-parse';
import { parse as parseAll } from 'csv-parse/sync';
import { say } from '../../../core/i18n/translate.js';
import { Refusal } from '../../../core/refusal.js';
import { decodePieces } from '../../../core/text.js';
import { TEXTS } from '../texts.js';
import { findEncoding } from './encoding.js';
import { cleanCell, type Line, type Lines, MAX_COLUMNS, MAX_LINES, type Source } from './source.js';

const SLICE_CHARACTERS = 16_384;
const MAX_LINE_CHARACTERS = 100_000;
/** A line with a few stray separators is only a bad line. One with this many ends the reading. */
const MAX_CELLS = 10 * MAX_COLUMNS;
/** Where two fit equally, the earlier wins: a comma is the likeliest to be part of a value. */
const SEPARATORS = ['\t', ';', '|', ','];

const DIALECT: Dialect = {
  record_delimiter: ['\r\n', '\n', '\r'],
  relax_column_count: true,
  relax_quotes: true,
  ltrim: true,
  max_record_size: MAX_LINE_CHARACTERS,
};

export async function openCsv(source: Source, locale: string, givenEncoding?: string): Promise<Lines> {
  const encoding = await findEncoding(source, locale, givenEncoding);
  const { value: start = '' } = await slices(decodePieces(source.read(), encoding)).next();
  const delimiter = findSeparator(start);
  const tooWide = (): Refusal => Refusal.plain('limit', say(locale, TEXTS.refusals.tooWide, { count: MAX_COLUMNS }));

  return async function* () {
    let batch: Line[] = [];
    let number = 1;
    // The parser's own limit counts what is in the cells, so it would let a line of separators grow without end.
    let unfinished = 0;
    const parser = parse({ ...DIALECT, delimiter }).on('error', () => {});
    const take = (): Line[] => {
      for (let cells: string[] | null = parser.read(); cells; cells = parser.read()) {
        if (cells.length > MAX_CELLS) throw tooWide();
        unfinished = 0;
        batch.push({ number, cells: cells.map(cleanCell) });
        number += 1 + cells.reduce((sum, cell) => sum + (cell.match(/\r\n?|\n/g)?.length ?? 0), 0);
      }
      if (parser.errored instanceof CsvError) {
        throw Refusal.plain('invalid', say(locale, TEXTS.refusals.brokenLine, { line: number }));
      }
      if (unfinished > 2 * MAX_LINE_CHARACTERS) throw tooWide();
      if (number > 2 * MAX_LINES)
        throw Refusal.plain('limit', say(locale, TEXTS.refusals.tooLong, { count: MAX_LINES }));
      const taken = batch;
      batch = [];
      return taken;
    };
    for await (const slice of slices(decodePieces(source.read(), encoding))) {
      parser.write(slice);
      unfinished += slice.length;
      yield take();
      await letOthersRun();
    }
    parser.end();
    await letOthersRun();
    yield take();
  };
}

async function* slices(texts: AsyncIterable<string>): AsyncGenerator<string, undefined> {
  for await (const text of texts) {
    for (let start = 0; start < text.length; ) {
      // Never cut between the halves of a surrogate pair.
      const end = start + SLICE_CHARACTERS + Number((text.codePointAt(start + SLICE_CHARACTERS - 1) ?? 0) > 0xffff);
      yield text.slice(start, end);
      start = end;
    }
  }
}

/** The separator that gives the most lines the same number of cells. */
function findSeparator(start: string): string {
  const declared = /^"?sep=(.)"?\s*[\r\n]/i.exec(start)?.[1];
  if (declared) return declared;
  const fits = SEPARATORS.map((delimiter) => {
    const lines: string[][] = parseAll(start, { ...DIALECT, delimiter, skip_records_with_error: true });
    const counts = new Map<number, number>();
    for (const { length } of lines) if (length > 1) counts.set(length, (counts.get(length) ?? 0) + 1);
    return Math.max(0, ...[...counts].map(([width, count]) => count * Math.log2(width)));
  });
  const best = Math.max(...fits);
  return (best > 0 && SEPARATORS[fits.indexOf(best)]) || ',';
}
