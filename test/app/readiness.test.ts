import { expect, it } from 'vitest';
import { useKontor } from '../support/kontor.js';

const k = useKontor();
const readiness = () => fetch(`${k.url}/readiness`).then(async (answer) => [answer.status, await answer.json()]);

it.each([
  ['disk_full', 'disk full', 'The disk is full.'],
  ['read_only_sql_transaction', 'down', 'no writes now'],
])(
  'is not ready while webhooks are refused with %s, names the cause, and recovers by itself',
  async (condition, database, logged) => {
    const ada = await k.person();
    await k.db.$executeRawUnsafe(`CREATE FUNCTION refuse() RETURNS trigger LANGUAGE plpgsql
    AS $$ BEGIN RAISE 'no writes now' USING ERRCODE = '${condition}'; END $$`);
    await k.db.$executeRaw`CREATE TRIGGER refuse BEFORE INSERT ON inbox EXECUTE FUNCTION refuse()`;
    k.logs.length = 0;
    const sent = ada.say('/expense 5 cab');
    await expect.poll(() => k.logs.find((line) => line.includes('could not be stored'))).toContain(logged);
    expect(await readiness()).toEqual([503, { status: 'unavailable', database }]);

    await k.db.$executeRaw`DROP FUNCTION refuse CASCADE`;
    await expect.poll(readiness).toEqual([200, { status: 'ready' }]);
    await sent;
    await ada.next(k.patienceMs);
    await k.idle();
    expect(await k.rows('expense', ada)).toHaveLength(1);
  },
);
