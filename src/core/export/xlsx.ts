// A workbook as a stream of bytes. It holds one batch of rows at a time, however many there are.
import { type Cell, cellXml, NAMESPACE, Styles } from './xlsx-cells.js';
import { escapeXml } from './xml.js';
import { type ZipEntry, zip } from './zip.js';

export interface Sheet {
  name: string;
  /** Rows in batches. The first batch sets the columns' widths. */
  rows: AsyncIterable<Cell[][]> | Cell[][][];
  /** The first row names the columns. It stays in view, filters them, and heads each further sheet. */
  isList?: boolean;
}

export const XLSX_TYPE = 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet';
const MAX_ROWS = 1_048_576;
const MAX_NAME = 31;
const WIDTH = { least: 9, most: 50 };
const PROLOG = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const PACKAGE = 'http://schemas.openxmlformats.org/package/2006';
const RELATIONSHIPS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const FROZEN = '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>';

/** Rows beyond `maxRows`, which is what a spreadsheet opens, go on in further sheets. */
export function writeWorkbook(sheets: Sheet[], maxRows = MAX_ROWS): AsyncGenerator<Uint8Array> {
  return zip(parts(sheets, maxRows));
}

/** The parts that list sheets and styles come last, when those are known. */
async function* parts(sheets: Sheet[], maxRows: number): AsyncGenerator<ZipEntry> {
  const styles = new Styles();
  const names: string[] = [];
  for (const sheet of sheets) {
    const rows = new RowQueue(sheet.rows);
    const opening = await rows.peek();
    const heading = sheet.isList ? opening[0] : undefined;
    const columns = columnsXml(opening);
    let repeated: Cell[][] = [];
    do {
      names.push(freeName(sheet.name, names));
      const batches = upTo(maxRows, repeated, rows);
      yield { name: `xl/worksheets/sheet${names.length}.xml`, content: sheetXml(batches, columns, heading, styles) };
      repeated = heading ? [heading] : [];
    } while ((await rows.peek()).length > 0);
  }
  for (const [name, xml] of Object.entries(listings(names, styles))) yield { name, content: [PROLOG + xml] };
}

class RowQueue {
  readonly #batches: AsyncIterator<Cell[][]> | Iterator<Cell[][]>;
  #waiting: Cell[][] = [];

  constructor(rows: Sheet['rows']) {
    this.#batches = Array.isArray(rows) ? rows.values() : rows[Symbol.asyncIterator]();
  }

  /** The rest of the current batch. Empty only at the end. */
  async peek(): Promise<Cell[][]> {
    while (this.#waiting.length === 0) {
      const { done, value } = await this.#batches.next();
      if (done) break;
      this.#waiting = [...value];
    }
    return this.#waiting;
  }
}

async function* upTo(maxRows: number, first: Cell[][], queue: RowQueue): AsyncGenerator<Cell[][]> {
  yield first;
  for (let room = maxRows - first.length; room > 0; ) {
    const batch = (await queue.peek()).splice(0, room);
    if (batch.length === 0) return;
    room -= batch.length;
    yield batch;
  }
}

async function* sheetXml(
  batches: AsyncIterable<Cell[][]>,
  columns: string,
  heading: Cell[] | undefined,
  styles: Styles,
): AsyncGenerator<string> {
  const view = heading
    ? `<sheetView workbookViewId="0">${FROZEN}</sheetView>`
    : '<sheetView showGridLines="0" workbookViewId="0"/>';
  yield `${PROLOG}<worksheet xmlns="${NAMESPACE}"><sheetPr><pageSetUpPr fitToPage="${heading ? 0 : 1}"/></sheetPr>` +
    `<sheetViews>${view}</sheetViews>${columns}<sheetData>`;
  let number = 0;
  const rowXml = (cells: Cell[]): string => {
    number++;
    return `<row r="${number}">${cells.map((cell, at) => cellXml(cell, letters(at) + number, styles)).join('')}</row>`;
  };
  for await (const rows of batches) yield rows.map(rowXml).join('');
  const filter = heading ? `<autoFilter ref="A1:${letters(heading.length - 1)}${number}"/>` : '';
  yield `</sheetData>${filter}<pageSetup orientation="${heading ? 'landscape' : 'portrait'}" fitToHeight="0"/></worksheet>`;
}

/** A number in too narrow a column shows as ###, so figures get room to grow. A title runs on over its neighbours. */
function columnsXml(rows: Cell[][]): string {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [at, { value, format = 'text', look }] of row.entries()) {
      const length = look === 'title' || look === 'note' ? 0 : String(value ?? '').length;
      widths[at] = Math.max(widths[at] ?? WIDTH.least, format === 'money' ? Math.max(length * 1.3, 12) : length);
    }
  }
  const columns = widths.map(
    (width, at) =>
      `<col min="${at + 1}" max="${at + 1}" width="${Math.ceil(Math.min(width, WIDTH.most)) + 4}" customWidth="1"/>`,
  );
  return columns.length > 0 ? `<cols>${columns.join('')}</cols>` : '';
}

function letters(index: number): string {
  return (index >= 26 ? letters(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26));
}

/** Excel refuses a workbook in which a sheet's name is too long, repeats, is its own or holds certain signs. */
function freeName(wanted: string, taken: string[]): string {
  const clean = wanted.replace(/[\\/?*[\]:'\s]+/g, ' ').trim() || 'Sheet';
  for (let copy = 1; ; copy++) {
    const suffix = copy > 1 ? ` (${copy})` : '';
    const name = clean.slice(0, MAX_NAME - suffix.length) + suffix;
    if (![...taken, 'History'].some((other) => other.toLowerCase() === name.toLowerCase())) return name;
  }
}

function listings(names: string[], styles: Styles): Record<string, string> {
  const each = (xml: (number: number, name: string) => string): string =>
    names.map((name, index) => xml(index + 1, escapeXml(name))).join('');
  const link = (id: string, type: string, target: string): string =>
    `<Relationship Id="${id}" Type="${RELATIONSHIPS}/${type}" Target="${target}"/>`;
  const links = (xml: string): string => `<Relationships xmlns="${PACKAGE}/relationships">${xml}</Relationships>`;
  const part = (path: string, type: string): string =>
    `<Override PartName="/xl/${path}.xml" ContentType="${XLSX_TYPE.replace(/sheet$/, type)}+xml"/>`;
  return {
    'xl/styles.xml': styles.toXml(),
    'xl/workbook.xml':
      `<workbook xmlns="${NAMESPACE}" xmlns:r="${RELATIONSHIPS}"><bookViews><workbookView/></bookViews><sheets>` +
      `${each((number, name) => `<sheet name="${name}" sheetId="${number}" r:id="rId${number}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': links(
      each((number) => link(`rId${number}`, 'worksheet', `worksheets/sheet${number}.xml`)) +
        link(`rId${names.length + 1}`, 'styles', 'styles.xml'),
    ),
    '_rels/.rels': links(link('rId1', 'officeDocument', 'xl/workbook.xml')),
    '[Content_Types].xml':
      `<Types xmlns="${PACKAGE}/content-types"><Default Extension="xml" ContentType="application/xml"/>` +
      '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>' +
      `${part('workbook', 'sheet.main')}${part('styles', 'styles')}` +
      `${each((number) => part(`worksheets/sheet${number}`, 'worksheet'))}</Types>`,
  };
}
