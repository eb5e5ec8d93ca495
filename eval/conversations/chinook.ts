// Questions about the Chinook sample database. A reply is right when it holds every value that the SQL gives.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import pg from 'pg';
import type { Trial } from './trial.js';

const SOLD = 'invoice_line l JOIN track t USING (track_id)';
const QUESTIONS: [question: string, sql: string][] = [
  ['what are the total sales?', 'SELECT sum(total) FROM invoice'],
  ['how many customers are in Brazil?', "SELECT count(*) FROM customer WHERE country = 'Brazil'"],
  [
    'sales in Q2 2024?',
    "SELECT sum(total) FROM invoice WHERE invoice_date >= '2024-04-01' AND invoice_date < '2024-07-01'",
  ],
  ['top 3 countries by sales', 'SELECT billing_country, sum(total) FROM invoice GROUP BY 1 ORDER BY 2 DESC LIMIT 3'],
  [
    'who is our best customer and how much did they spend?',
    'SELECT last_name, sum(total) FROM invoice JOIN customer USING (customer_id) GROUP BY customer_id, 1 ORDER BY 2 DESC LIMIT 1',
  ],
  [
    'which artist earned the most, and how much?',
    `SELECT a.name, sum(l.unit_price * quantity) FROM ${SOLD} JOIN album USING (album_id) JOIN artist a USING (artist_id) GROUP BY 1 ORDER BY 2 DESC LIMIT 1`,
  ],
  ['average invoice in Germany?', "SELECT round(avg(total), 2) FROM invoice WHERE billing_country = 'Germany'"],
  [
    'how many tracks have never been sold?',
    'SELECT count(*) FROM track WHERE track_id NOT IN (SELECT track_id FROM invoice_line)',
  ],
  [
    'how many artists have no album?',
    'SELECT count(*) FROM artist WHERE artist_id NOT IN (SELECT artist_id FROM album)',
  ],
  [
    'sales per support rep',
    'SELECT e.last_name, sum(total) FROM invoice JOIN customer c USING (customer_id) JOIN employee e ON e.employee_id = c.support_rep_id GROUP BY 1',
  ],
  [
    'sales in 2025 vs 2024, whats the difference?',
    'SELECT abs(sum(total) FILTER (WHERE extract(year FROM invoice_date) = 2025) - sum(total) FILTER (WHERE extract(year FROM invoice_date) = 2024)) FROM invoice',
  ],
  [
    'which genres have more than 300 tracks?',
    'SELECT g.name FROM track JOIN genre g USING (genre_id) GROUP BY 1 HAVING count(*) > 300',
  ],
  ['name of the longest track?', 'SELECT name FROM track ORDER BY milliseconds DESC LIMIT 1'],
  ['in how many different countries do we have customers?', 'SELECT count(DISTINCT country) FROM customer'],
  [
    'how many tracks by led zepelin?',
    "SELECT count(*) FROM track JOIN album USING (album_id) JOIN artist a USING (artist_id) WHERE a.name = 'Led Zeppelin'",
  ],
  [
    'how many invoices from Canada or France were over 10?',
    "SELECT count(*) FROM invoice WHERE billing_country IN ('Canada', 'France') AND total > 10",
  ],
  [
    'how many tracks are on the Grunge playlist?',
    "SELECT count(*) FROM playlist_track JOIN playlist USING (playlist_id) WHERE name = 'Grunge'",
  ],
  [
    'who reports to Nancy Edwards?',
    "SELECT e.last_name FROM employee e JOIN employee b ON b.employee_id = e.reports_to WHERE b.last_name = 'Edwards'",
  ],
  [
    'jazz sales to customers in the USA?',
    `SELECT sum(l.unit_price * quantity) FROM ${SOLD} JOIN genre g USING (genre_id) JOIN invoice USING (invoice_id) JOIN customer c USING (customer_id) WHERE g.name = 'Jazz' AND c.country = 'USA'`,
  ],
  [
    'how much did the best month of 2023 bring in?',
    "SELECT sum(total) FROM invoice WHERE extract(year FROM invoice_date) = 2023 GROUP BY date_trunc('month', invoice_date) ORDER BY 1 DESC LIMIT 1",
  ],
];

export async function chinook(trial: Trial): Promise<void> {
  const { kontor } = trial;
  const dump = await readFile(join(process.env.KONTOR_SHARED ?? '', 'public/databases/chinook.sql'), 'utf8');
  const client = new pg.Client(kontor.kontor.books.connection);
  await client.connect();
  const inSchema = (sql: string): string => `BEGIN; SET LOCAL search_path = chinook; ${sql}; COMMIT`;
  await client.query(`CREATE SCHEMA chinook; ${inSchema(dump.slice(dump.indexOf('CREATE TABLE')))}`);
  await kontor.kontor.books.operate('attach_schema', { schema: 'chinook', writable: false });

  for (const [question, sql] of QUESTIONS) {
    const results = (await client.query(inSchema(sql))) as unknown as pg.QueryResult[];
    const expected = results.flatMap(({ rows }) => rows.flatMap(Object.values)).map(String);
    // A user for each question, so that none is helped by an earlier one.
    const { text } = await trial.say(await kontor.person('admin'), `Chinook store: ${question}`);
    const [answer = ''] = text.split('🔎');
    const numbers = (answer.match(/\d[\d,]*(\.\d+)?/g) ?? []).map((each) =>
      Number(each.replaceAll(',', '')).toFixed(2),
    );
    const isThere = (value: string): boolean =>
      Number.isNaN(Number(value)) ? answer.includes(value) : numbers.includes(Number(value).toFixed(2));
    trial.check(expected.join(', '), expected.length > 0 && expected.every(isThere));
  }
  await client.end();
}
