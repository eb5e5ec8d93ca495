// Questions about the Chinook sample database, each as a structured query and as SQL written by hand.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { runQuery } from '../../../src/core/query/run.js';
import type { Query } from '../../../src/core/query/schema.js';
import { describeSchema } from '../../../src/core/tables/attach.js';
import type { Catalog } from '../../../src/core/tables/table.js';
import { type Books, openBooks, or, where } from './books.js';

const SHARED = process.env.KONTOR_SHARED;
const SALES = 'sum(unit_price * quantity)';
const COUNT = ['count(*)'];

const QUESTIONS: [question: string, query: Query, sql: string][] = [
  ['total sales', { table: 'chinook_invoice', select: ['sum(total)'] }, 'SELECT sum(total) FROM invoice'],
  [
    'sales by year',
    { table: 'chinook_invoice', select: ['sum(total)'], group_by: ['year'] },
    `SELECT extract(year FROM invoice_date), sum(total) FROM invoice GROUP BY 1 ORDER BY 1`,
  ],
  [
    'invoices by month in a quarter',
    { table: 'chinook_invoice', period: '2023-Q1', group_by: ['month'] },
    `SELECT to_char(invoice_date, 'YYYY-MM'), count(*) FROM invoice
     WHERE invoice_date >= '2023-01-01' AND invoice_date < '2023-04-01' GROUP BY 1 ORDER BY 1`,
  ],
  [
    'the five best countries',
    { table: 'chinook_invoice', select: ['sum(total)'], group_by: ['billing_country'], limit: 5 },
    'SELECT billing_country, sum(total) FROM invoice GROUP BY 1 ORDER BY 2 DESC LIMIT 5',
  ],
  [
    'the three best customers',
    { table: 'chinook_invoice', select: ['sum(total)'], group_by: ['customer'], limit: 3 },
    `SELECT first_name || ' ' || last_name, sum(total) FROM invoice JOIN customer USING (customer_id)
     GROUP BY customer_id, 1 ORDER BY 2 DESC LIMIT 3`,
  ],
  [
    'the best-selling artists',
    { table: 'chinook_invoice_line', select: [SALES], group_by: ['track.album.artist'], limit: 4 },
    `SELECT artist.name, sum(l.unit_price * quantity) FROM invoice_line l JOIN track USING (track_id)
     JOIN album USING (album_id) JOIN artist USING (artist_id) GROUP BY 1 ORDER BY 2 DESC LIMIT 4`,
  ],
  [
    'sales by support agent',
    { table: 'chinook_invoice', select: ['sum(total)'], group_by: ['customer.support_rep'] },
    `SELECT e.first_name || ' ' || e.last_name, sum(total) FROM invoice JOIN customer USING (customer_id)
     JOIN employee e ON employee_id = support_rep_id GROUP BY 1 ORDER BY 2 DESC`,
  ],
  [
    'Rock, but not Rock And Roll, sold in 2024',
    { table: 'chinook_invoice_line', select: [SALES], period: '2024', where: [where('track.genre', '=', 'rock')] },
    `SELECT sum(l.unit_price * quantity) FROM invoice_line l JOIN invoice USING (invoice_id) JOIN track USING (track_id)
     JOIN genre g USING (genre_id) WHERE g.name = 'Rock' AND extract(year FROM invoice_date) = 2024`,
  ],
  [
    'artists with no album',
    { table: 'chinook_artist', select: COUNT, related: [{ table: 'chinook_album', has: false }] },
    'SELECT count(*) FROM artist WHERE artist_id NOT IN (SELECT artist_id FROM album)',
  ],
  [
    'genres never sold',
    { table: 'chinook_genre', select: ['name'], related: [{ table: 'chinook_invoice_line', has: false }] },
    'SELECT genre_id, name FROM genre WHERE genre_id NOT IN (SELECT genre_id FROM invoice_line JOIN track USING (track_id))',
  ],
  [
    'customers who bought jazz',
    {
      table: 'chinook_customer',
      select: COUNT,
      related: [{ table: 'chinook_invoice_line', has: true, where: [where('track.genre.name', '=', 'Jazz')] }],
    },
    `SELECT count(DISTINCT customer_id) FROM invoice JOIN invoice_line USING (invoice_id) JOIN track USING (track_id)
     JOIN genre g USING (genre_id) WHERE g.name = 'Jazz'`,
  ],
  [
    'the longest tracks, in minutes',
    {
      table: 'chinook_track',
      select: ['name', 'milliseconds / 60000 as minutes'],
      order_by: ['minutes desc'],
      limit: 3,
    },
    'SELECT track_id, name, round(milliseconds / 60000.0, 2) FROM track ORDER BY milliseconds DESC LIMIT 3',
  ],
  [
    'average, least and most of an invoice',
    { table: 'chinook_invoice', select: ['avg(total)', 'min(total)', 'max(total)'] },
    'SELECT round(avg(total), 2), min(total), max(total) FROM invoice',
  ],
  [
    'how many countries',
    { table: 'chinook_customer', select: ['count(distinct country)'] },
    'SELECT count(DISTINCT country) FROM customer',
  ],
  [
    'albums of more than 25 tracks',
    { table: 'chinook_track', group_by: ['album'], having: ['count(*) > 25'] },
    'SELECT title, count(*) FROM track JOIN album USING (album_id) GROUP BY album_id, 1 HAVING count(*) > 25 ORDER BY 2 DESC',
  ],
  [
    'who reports to Nancy',
    {
      table: 'chinook_employee',
      select: ['last_name'],
      where: [where('reports_to', '=', 'nancy edwards')],
      order_by: ['last_name'],
    },
    'SELECT employee_id, last_name FROM employee WHERE reports_to = 2 ORDER BY 2',
  ],
  [
    'private customers in Brazil or Paris',
    {
      table: 'chinook_customer',
      select: COUNT,
      where: [where('country', '=', 'brazil'), or('city', '=', 'paris'), where('company', 'empty')],
    },
    `SELECT count(*) FROM customer WHERE (country = 'Brazil' OR city = 'Paris') AND company IS NULL`,
  ],
  [
    'tracks by a misspelt artist',
    { table: 'chinook_track', select: COUNT, where: [where('album.artist', '=', 'led zepelin')] },
    `SELECT count(*) FROM track JOIN album USING (album_id) JOIN artist a USING (artist_id) WHERE a.name = 'Led Zeppelin'`,
  ],
  [
    'hours of music in a playlist',
    {
      table: 'chinook_playlist_track',
      select: ['sum(track.milliseconds) / 3600000'],
      where: [where('playlist', '=', 'grunge')],
    },
    `SELECT round(sum(milliseconds) / 3600000.0, 2) FROM playlist_track JOIN track USING (track_id)
     JOIN playlist p USING (playlist_id) WHERE p.name = 'Grunge'`,
  ],
  [
    'one year against the one before',
    { table: 'chinook_invoice', select: ['sum(total)'], period: '2025', compare: { period: '2024' } },
    `SELECT a, b, a - b, round(100 * (a - b) / b, 1) FROM (
       SELECT sum(total) FILTER (WHERE extract(year FROM invoice_date) = 2025) a,
         sum(total) FILTER (WHERE extract(year FROM invoice_date) = 2024) b FROM invoice) years`,
  ],
];

/** Numbers as numbers, and names without the id that follows them. */
const plain = (row: unknown[]) =>
  row.map((value) => (/^-?[\d.]+$/.test(String(value)) ? Number(value) : String(value).replace(/ \(#\d+\)$/, '')));

describe.skipIf(!SHARED)('Chinook, attached', () => {
  let books: Books;
  let catalog: Catalog;
  // The embedded database has one session, so the search path must not outlive the statement.
  const inChinook = (sql: string) => books.run(`SET LOCAL search_path = chinook; ${sql}`);

  beforeAll(async () => {
    books = await openBooks();
    const script = await readFile(join(SHARED ?? '', 'public/databases/chinook.sql'), 'utf8');
    await inChinook(`CREATE SCHEMA chinook; ${script.split('\\c chinook;')[1]}`);
    const { tables, skipped } = await describeSchema(books.tx, 'chinook', books.ctx().catalog, { writable: false });
    expect([tables.length, skipped]).toEqual([11, []]);
    catalog = new Map(tables.map((table) => [table.key, table]));
  });
  afterAll(() => books.drop());

  it.each(QUESTIONS)('%s', async (_, query, sql) => {
    const { data } = await runQuery({ ...books.ctx(), catalog }, query, { forModel: true });
    const expected = [await inChinook(sql)].flat().at(-1)?.rows.map(plain);
    expect(expected).not.toEqual([]);
    expect(data.rows.map((row) => plain(Object.values(row)))).toEqual(expected);
  });
});
