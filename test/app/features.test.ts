// Kontor with features taken out of the list, as a real process: the rest works, and they are not offered.
// The tables that a feature has made stay in the books, as ordinary ones.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, it, onTestFinished } from 'vitest';
import { createSignIn, SIGN_IN_PATH } from '../../src/core/auth/sign-ins.js';
import { startMetaSimulator } from '../../src/dev/simulator/graph.js';
import { Visitor } from '../adapters/console/visitor.js';
import { PROGRAM } from '../support/compiled.js';
import { createTestDatabase } from '../support/database.js';
import { metaSettings, TEST_SETTINGS } from '../support/installation.js';
import { call, startModelServer } from '../support/model.js';

const LIST = new URL('../dist/app/features.js', pathToFileURL(PROGRAM));

/** How each feature shows, in the places that `useWithout` looks at. */
const SIGNS = {
  invoices: {
    agents: /transfer_to_biller/,
    console: /Invoice details/,
    api: /\/v1\/invoices/,
  },
  reminders: { agents: /transfer_to_scheduler/, chat: /\/reminders/, console: /Reminders and reports/ },
  connectors: {
    agents: /transfer_to_liaison/,
    console: /\/console\/connectors/,
    help: /^ {2}(connectors|sync|watches) /m,
  },
};

async function newBooks() {
  const database = await createTestDatabase();
  onTestFinished(() => database.drop());
  return { env: database.env, db: (await database.open({ poolSize: 1 })).prisma };
}

/** Starts Kontor without the features, does a day's work, stops it, and returns what it offered. */
async function useWithout(features: string[], books, phone: string) {
  const [meta, model] = await Promise.all([startMetaSimulator(), startModelServer()]);
  const preload = `import { FEATURE_NAMES as names } from '${LIST}';
    for (const name of ${JSON.stringify(features)}) names.splice(names.indexOf(name), 1);`;
  const program = ['--import', `data:text/javascript,${encodeURIComponent(preload)}`, PROGRAM];
  const openai = { OPENAI_BASE_URL: model.url, OPENAI_API_KEY: 'sk-test-key', OPENAI_API: 'responses' };
  const env = { ...TEST_SETTINGS, ...books.env, ...metaSettings(meta), ...openai, LOG_LEVEL: 'error' };
  const child = spawn(process.execPath, [...program, 'start'], { cwd: env.DATA_DIR, env });
  const ended = once(child, 'close');
  let printed = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (printed += chunk));
  try {
    await expect.poll(() => printed).toContain('The console is on port');
    const [port, consolePort] = printed.match(/(?<=on port )\d+/g);
    const operator = new Visitor({ kontor: { consolePort } });
    await operator.send('POST', SIGN_IN_PATH + (await createSignIn(books.db, null)));
    await operator.post('/people', { intent: 'add', name: phone, phone: `+${phone}`, role: 'admin' });
    // The liaison is offered only once something is connected.
    if (features.length === 0) await operator.post('/connectors', { intent: 'ready', name: 'calculator' });
    meta.connect(`http://127.0.0.1:${port}/webhook`);
    const handset = meta.phone({ phone });
    const ask = async (text) => (await handset.say(text).then(() => handset.next(30_000))).text;
    const spent = async () => Number(/Out: \$([\d.]+)/.exec(await ask('/report'))?.[1] ?? 0);
    const before = await spent();

    expect(await ask('/expense 12.50 lunch')).toMatch(/Saved.*\$12\.50/s);
    model.script(
      call('transfer_to_bookkeeper', { tables: ['expense'] }),
      call('add_expense', { description: 'Taxi', gross_amount: '18' }),
    );
    expect(await ask('taxi 18')).toMatch(/Saved.*\$18\.00/s);
    const today = new Date().toISOString().slice(0, 10);
    const file = new File([`date,description,amount\n${today},Paper ${phone},7.25\n`], 'costs.csv');
    await operator.press(await operator.post('/books/expense/import', { intent: 'upload', file }), 'Import</button>');
    expect((await spent()) - before).toBe(37.75);

    const pages = await Promise.all(['/', '/books', '/schedules'].map((path) => operator.get(path)));
    expect(pages.map(({ status }) => status)).toEqual([200, 200, 200]);
    expect(pages[0].text).toContain(`– $${(before + 37.75).toFixed(2)} -$`);
    const { paths } = await (await fetch(`http://127.0.0.1:${port}/openapi.json`)).json();
    expect(paths).toHaveProperty(['/v1/tables']);
    expect(printed).not.toMatch(/error/i);
    return {
      agents: JSON.stringify(model.requests[0].tools),
      chat: await ask('/help'),
      console: pages.map(({ body }) => body).join(),
      api: Object.keys(paths).join(),
      help: (await promisify(execFile)(process.execPath, [...program, '--help'])).stdout,
    };
  } finally {
    child.kill();
    await Promise.all([ended, meta.close(), model.close()]);
  }
}

const placesShowing = (feature, offered) =>
  Object.keys(SIGNS[feature]).filter((place) => SIGNS[feature][place].test(offered[place]));

it.each(Object.keys(SIGNS))('works without %s on new books', async (feature) => {
  expect(placesShowing(feature, await useWithout([feature], await newBooks(), '12025550100'))).toEqual([]);
});

it('works without all three on books that were made with them', async () => {
  const [books, features] = [await newBooks(), Object.keys(SIGNS)];
  const whole = await useWithout([], books, '12025550100');
  const reduced = await useWithout(features, books, '12025550101');
  for (const feature of features) {
    expect(placesShowing(feature, whole)).toEqual(Object.keys(SIGNS[feature]));
    expect(placesShowing(feature, reduced), feature).toEqual([]);
  }
});
