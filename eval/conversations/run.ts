// Opt-in: plays conversations against the model at OPENAI_BASE_URL, prints them, and grades rows and figures.
//   npm run eval:conversations -- [books] [table] [paper] [chinook]
// The spoken entry needs TRANSCRIPTION_BASE_URL and SPOKEN_REVENUE, a recording of "Received nine hundred dollars
// for the workshop". Chinook needs KONTOR_SHARED.
import { Installation } from '../../test/support/installation.js';
import { books } from './books.js';
import { chinook } from './chinook.js';
import { paper } from './paper.js';
import { table } from './table.js';
import { Trial } from './trial.js';

const CONVERSATIONS = { books, table, paper, chinook };
const MODEL_SETTINGS = /^(OPENAI|TRANSCRIPTION)_/;

if (!process.env.OPENAI_BASE_URL) throw new Error('Set OPENAI_BASE_URL to the model that is to be tried.');
const given = Object.entries(process.env).filter(([name]) => MODEL_SETTINGS.test(name));
const settings = { ...Object.fromEntries(given), MODEL_TIMEOUT_MS: '900000', SWEEP_MS: '500', USER_DAILY_BUDGET: '10' };
const wanted = process.argv.slice(2);

for (const [name, play] of Object.entries(CONVERSATIONS)) {
  if (wanted.length > 0 && !wanted.includes(name)) continue;
  const trial = new Trial(await new Installation(settings).open());
  try {
    await play(trial);
  } finally {
    await trial.kontor.close();
  }
  console.log(`\n${name}: ${trial.passed} of ${trial.passed + trial.failed} right\n`);
  if (trial.failed > 0) process.exitCode = 1;
}
