// Sends published receipts and invoices through the webhook, and counts what a real model makes of them.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { DateTime } from 'luxon';
import { Installation } from '../../test/support/installation.js';

const VERDICTS = ['right', 'asked', 'not booked', 'silently wrong'] as const;
const SETTINGS = ['OPENAI_BASE_URL', 'OPENAI_API_KEY', 'OPENAI_API', 'OPENAI_MODEL', 'MODEL_TIMEOUT_MS'];
const PATIENCE_MS = 3_600_000;

interface Sample {
  path: string;
  total: number;
  date: string | null;
}

function samplesIn(folder: string): Sample[] {
  const names = readdirSync(folder).filter((name) => /\.(jpg|pdf)$/.test(name));
  return names.sort().map((name) => {
    const path = join(folder, name);
    const [{ total, amount, date }] = [JSON.parse(readFileSync(path.replace(/\w+$/, 'json'), 'utf8'))].flat();
    // The receipts are Malaysian, and give the day first.
    const dates = ['yyyy-MM-dd', 'dd-MM-yyyy', 'dd-MM-yy'].map((form) =>
      DateTime.fromFormat(date.replaceAll('/', '-'), form),
    );
    return { path, total: Number(total ?? amount), date: dates.find(({ isValid }) => isValid)?.toISODate() ?? null };
  });
}

/** Each sample has a sender of its own, so that none is taken for another's duplicate. */
async function judge(kontor: Installation, { path, total, date }: Sample) {
  const sender = await kontor.person('member');
  const mimeType = path.endsWith('.pdf') ? 'application/pdf' : 'image/jpeg';
  await sender.attach({ name: basename(path), mimeType, bytes: readFileSync(path) });
  await sender.next(PATIENCE_MS);
  await kontor.idle();

  const [expenses, revenues] = [await kontor.rows('expense', sender), await kontor.rows('revenue', sender)];
  const saved = [...expenses, ...revenues];
  const isRight = saved.length === 1 && expenses.some((row) => Number(row.gross_amount) === total && row.date === date);
  const isAsked = sender.received.some(({ text }) => text.includes('❓'));
  const verdict = saved.length > 0 ? (isRight ? 'right' : 'silently wrong') : isAsked ? 'asked' : 'not booked';
  return { verdict, reply: sender.received.map(({ text }) => text).join('\n') };
}

const { KONTOR_SHARED: shared, OPENAI_BASE_URL: baseUrl } = process.env;
if (!shared || !baseUrl) {
  console.error('Set KONTOR_SHARED to the folder that holds public/receipts and public/invoices, and OPENAI_BASE_URL.');
  process.exit(2);
}
const samples = ['receipts', 'invoices'].flatMap((folder) => samplesIn(join(shared, 'public', folder)));
const given = SETTINGS.flatMap((name) => (process.env[name] ? [[name, process.env[name]]] : []));
const kontor = await new Installation(Object.fromEntries(given)).open();
kontor.patienceMs = PATIENCE_MS;

const verdicts: string[] = [];
try {
  for (const sample of samples) {
    const { verdict, reply } = await judge(kontor, sample);
    verdicts.push(verdict);
    console.log(`${basename(sample.path)}: ${verdict} (published: ${sample.total} on ${sample.date})`);
    console.log(reply.replace(/^/gm, '    '));
  }
} finally {
  await kontor.close();
}
console.log(VERDICTS.map((name) => `${name}: ${verdicts.filter((each) => each === name).length}`).join(', '));
process.exitCode = verdicts.includes('silently wrong') ? 1 : 0;
