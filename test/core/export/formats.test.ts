import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { WRITERS } from '../../../src/core/export/formats.js';
import { writeWorkbook } from '../../../src/core/export/xlsx.js';
import { bytesOf, partOf, sheetsOf } from '../../features/reports/support.js';

async function* column(format, values) {
  yield { columns: ['x'], formats: [format], rows: values.map((x) => ({ x })) };
}
const workbookOf = (format, values) => bytesOf(WRITERS.xlsx(column(format, values), 'T'));
const FORMULAS = ['=1+1', '+cmd|x', '-2+3', '@SUM(A1)', ' =1', '\t=1'];

test.each([
  ['money', '-1234.50', -1234.5],
  ['number', 7, 7],
  ['percent', '0.075', 0.075],
  ['date', '2026-03-29', new Date('2026-03-29')],
  ['timestamp', '2026-03-29T12:00:00.000Z', new Date('2026-03-29T12:00Z')],
  ['text', true, true],
  ['text', '007', '007'],
  ['text', ' <b> & "Müller" 山田 😀\n', ' <b> & "Müller" 山田 😀\n'],
  ['money', '12345678901234567.89', '12345678901234567.89'],
  ['number', 'NaN', 'NaN'],
  ['date', '1850-01-01', '1850-01-01'],
])('a workbook holds the %s %j as %j', async (format, value, expected) => {
  expect((await sheetsOf(await workbookOf(format, [value]))).T).toEqual([['x'], [expected]]);
});

test('text that looks like a formula stays text in a workbook', async () => {
  const bytes = await workbookOf('text', FORMULAS);
  expect((await sheetsOf(bytes)).T.slice(1).flat()).toEqual(FORMULAS);
  expect(partOf(bytes, 'xl/worksheets/sheet1.xml')).not.toContain('<f>');
});

test('and in CSV, where a signed number stays a number and a semicolon starts no cell', async () => {
  const csv = String(await bytesOf(WRITERS.csv(column('text', [...FORMULAS, '-5.00', 'a;=1']))));
  expect(parse(csv).flat()).toEqual(['x', ...FORMULAS.map((text) => `'${text}`), '-5.00', 'a;=1']);
  expect(csv).toContain('"a;=1"');
});

test('what XML cannot hold is escaped, and what a cell cannot hold is cut', async () => {
  const xml = partOf(await workbookOf('text', ['a\x07_x0041_\uFFFF', 'z'.repeat(40_000)]), 'xl/worksheets/sheet1.xml');
  expect(xml).toContain('a_x0007__x005F_x0041_\uFFFD');
  expect(/z+…/.exec(xml)[0]).toHaveLength(32_767);
});

test('rows that one sheet cannot hold go on in the next, under a name that Excel takes', async () => {
  const rows = ['n', '1', '2', '3', '4'].map((value) => [{ value }]);
  const bytes = await bytesOf(writeWorkbook([{ name: 'In/out: [all]', isList: true, rows: [rows] }], 3));
  expect(await sheetsOf(bytes)).toEqual({
    'In out all': [['n'], ['1'], ['2']],
    'In out all (2)': [['n'], ['3'], ['4']],
  });
});

test.each(['json', 'csv', 'xlsx'])(
  '%s is written as pages come, and reads no further than is taken',
  async (format) => {
    let made = 0;
    async function* endless() {
      for (; ; made++)
        yield* column(
          'number',
          Array.from({ length: 1000 }, (_, n) => made * 1000 + n),
        );
    }
    let size = 0;
    for await (const piece of WRITERS[format](endless(), 'T')) {
      size += piece.length;
      if (size > 20_000) break;
    }
    expect(made).toBeLessThan(10);
  },
);
