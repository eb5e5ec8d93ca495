// The same entry in two installations, one with ten times the other's users, messages and history.
import { waitFor } from '../scripts/run.js';
import { type Contender, type Stage, startKontor } from './contenders.js';
import { loneTurn } from './idle.js';
import { interleave, type Measure, median, shown } from './measure.js';
import { ENTRY, Outside } from './outside.js';

const USERS = 100;
const TURNS_PER_USER = 100;
const WARM_UP = 50;
const TURNS = 150;

/** For each table, how copy `n` of the first entry's rows differs from them. `who` wrote it, `at` that time. */
const COPIES: Record<string, Record<string, string>> = {
  inbox: { key: "'wamid.' || md5(n::text)", user_id: 'who', turn_id: 'turn', due_at: 'at', received_at: 'at' },
  turns: { id: 'turn', user_id: 'who', started_at: 'at', finished_at: 'at' },
  steps: { scope: 'turn', created_at: 'at' },
  outbox: { reference: 'turn', user_id: 'who', turn_id: 'turn', message_id: "'wamid.' || turn", created_at: 'at' },
  action_runs: { request_id: "'wamid.' || md5(n::text)", created_at: 'at' },
  changes: { actor_id: 'who', message_id: "'wamid.' || md5(n::text)", created_at: 'at' },
  edits: { change_id: 'n + 1', record_id: 'n + 1' },
  'books.expense': { owner_id: 'who', date: 'at', created_at: 'at' },
};

export const measureHistory: Measure = async (services, defer) => {
  const stage = { services, defer, outside: await Outside.start(defer) };
  const installations = [await grow(stage, USERS), await grow(stage, USERS * 10)];
  await installations[0].sql.query('CHECKPOINT');
  const sides = installations.map((kontor) => () => loneTurn(stage.outside, kontor, ENTRY));
  await interleave(WARM_UP, sides);
  const [small, large] = (await interleave(TURNS, sides)).map(median);
  return [
    {
      name: 'An entry with 10x the history, users and messages',
      figure: `${shown(large / small, 2)}x (${shown(large, 1)} against ${shown(small, 1)} ms)`,
      target: 'within 1.2x',
      met: large / small <= 1.2,
    },
  ];
};

/** Copies the rows of one real entry over the last four weeks. A tenth of them go to the user who is measured. */
async function grow(stage: Stage, users: number): Promise<Contender> {
  const kontor = await startKontor(stage, { users });
  const { sql } = kontor;
  await loneTurn(stage.outside, kontor, ENTRY);
  await waitFor(
    'the reply to be filed',
    async () => (await sql.query("SELECT FROM outbox WHERE state = 'sent'")).rowCount,
  );

  const turns = users * TURNS_PER_USER;
  for (const [table, changed] of Object.entries(COPIES)) {
    const { fields } = await sql.query(`SELECT * FROM ${table} LIMIT 0`);
    const columns = fields.map(({ name }) => name).filter((name) => name !== 'id' || changed.id);
    await sql.query(`
      INSERT INTO ${table} (${columns}) SELECT ${columns.map((name) => changed[name] ?? `original.${name}`)}
      FROM ${table} original, (
        SELECT n, CASE WHEN n % 10 = 0 THEN 1 ELSE 1 + n / 10 % ${users} END AS who, md5(n::text)::uuid AS turn,
          now() - interval '28 days' * (1 - n::float / ${turns}) AS at
        FROM generate_series(1, ${turns}) n) copy`);
  }
  await sql.query('VACUUM ANALYZE');
  return kontor;
}
