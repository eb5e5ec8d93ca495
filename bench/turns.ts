// Whole turns a second: a webhook, one model call and a reply.
import { type Contender, type Stage, startKontor, startPeer } from './contenders.js';
import { costOfOne, metered, type Round } from './cost.js';
import { type Figure, interleave, type Measure, median, share, shown, sustain } from './measure.js';
import { ENTRY, Outside } from './outside.js';
import { phones } from './sender.js';

const AT_ONCE = 64;
const CHATS = 500;
const ROUNDS = 5;
const ROUND_MS = 2000;

export const measureTurns: Measure = async (services, defer) => {
  const stage = { services, defer, outside: await Outside.start(defer) };
  const kontor = await prepare(stage, await startKontor(stage, { users: CHATS }));
  const queue = await prepare(stage, await startPeer(stage, 'queue'));
  const concurrent = await prepare(stage, await startPeer(stage, 'concurrent'));
  const [ours, ordered, unordered] = await interleave(ROUNDS, [kontor, queue, concurrent]);
  stage.outside.script = ENTRY;
  const [[, ...entries]] = await interleave(4, [kontor]);

  const against = (name: string, theirs: Round[]): Figure => ({
    name: `Turns a second, against Chat SDK ${name}`,
    figure: `${shown(rateOf(ours) / rateOf(theirs), 2)}x (${shown(rateOf(ours))} against ${shown(rateOf(theirs))})`,
    target: 'at least 1.0x',
    met: rateOf(ours) >= rateOf(theirs),
  });
  return [
    against('with its queue', ordered),
    against('with no lock or order', unordered),
    { name: 'Processor time for one turn', figure: costOfOne(ours) },
    { name: 'The same for Chat SDK with its queue', figure: costOfOne(ordered) },
    { name: 'Entries a second (one model call and a write)', figure: shown(rateOf(entries)) },
    { name: 'Processor time for one entry', figure: costOfOne(entries) },
  ];
};

/** Warms the contender up, and returns one round. Chats take turns, so no two messages are answered as one. */
async function prepare(stage: Stage, contender: Contender): Promise<() => Promise<Round>> {
  const line = phones(CHATS);
  const turn = (phone: string): Promise<void> => stage.outside.turn(contender.post, phone);
  for (let lap = 0; lap < 3; lap++) await share(AT_ONCE, line, turn);
  // As autovacuum would within a minute, so that no plan is left from the empty tables.
  await contender.sql.query('ANALYZE');
  const round = await metered(stage, contender, () =>
    sustain(AT_ONCE, ROUND_MS, async () => {
      const phone = line.shift() as string;
      await turn(phone);
      line.push(phone);
    }),
  );
  // A lead-in opens the connections that were closed while the others ran.
  return () => share(AT_ONCE, line.slice(-AT_ONCE), turn).then(round);
}

function rateOf(rounds: Round[]): number {
  return median(rounds.map(({ perSecond }) => perSecond));
}
