// A scratch database for each case would take minutes, so each is set up in a transaction that is rolled back.
import { expect, test } from 'vitest';
import { KONTOR } from '../../../src/app/kontor.js';
import { runAction } from '../../../src/core/actions/runner.js';
import { operatorOf } from '../../../src/core/auth/users.js';
import { inSavepoint } from '../../../src/core/db/savepoint.js';
import { loadCatalog } from '../../../src/core/tables/catalog.js';
import { loadCases } from '../../../src/dev/eval/cases.js';
import { prepare } from '../../../src/dev/eval/play.js';
import { useKontor } from '../../support/kontor.js';

const k = useKontor();

function booksIn(tx, app, { currency, tax_rate, timezone, locale }) {
  const current = { ...app, business: { ...app.business, currency, taxRate: tax_rate, timezone, locale } };
  const operator = operatorOf(current.business);
  return {
    prisma: tx,
    appContext: async () => current,
    operate: (action, input) => runAction(tx, current, operator, { action, input, at: Date.now(), explicit: true }),
    async pass(_actor, begin) {
      const result = await begin(tx, current);
      current.catalog = await loadCatalog(tx, KONTOR.tables);
      return result;
    },
  };
}

test('every case that comes with Kontor can be set up, and names tables and reports that exist', async () => {
  const app = await k.kontor.books.appContext();
  const failures = [];
  for (const each of await loadCases()) {
    const setUp = (tx) => prepare({ books: booksIn(tx, app, each) }, each, Date.parse(`${each.today}T12:00Z`));
    await k.db
      .$transaction((tx) =>
        inSavepoint(
          tx,
          () => setUp(tx),
          () => false,
        ),
      )
      .catch((error) => failures.push(error.message));
  }
  expect(failures).toEqual([]);
}, 120_000);
