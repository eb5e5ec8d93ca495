// Webhooks that are stored and then acknowledged, against a server that stores nothing.
import { freePort } from '../scripts/run.js';
import { startKontor } from './contenders.js';
import { costOfOne, metered, type Round } from './cost.js';
import { interleave, type Measure, median, shown, sustain } from './measure.js';
import { Outside } from './outside.js';
import { launch } from './processes.js';
import { createSender, META, type Post, phones, textFrom } from './sender.js';

const CONNECTIONS = 64;
const CHATS = 1000;
const ROUNDS = 5;
const ROUND_MS = 2000;

export const measureWebhooks: Measure = async (services, defer) => {
  const stage = { services, defer, outside: await Outside.start(defer) };
  const kontor = await startKontor(stage, { users: CHATS, role: 'web' });
  const port = await freePort();
  defer((await launch(['bench/bare-express.js'], { ...META, PORT: String(port) })).stop);
  const bare = createSender(port);

  const senders = phones(CHATS);
  let sent = 0;
  const flood = (post: Post) =>
    sustain(CONNECTIONS, ROUND_MS, () => post(textFrom(senders[sent++ % CHATS], 'taxi 18.40')));
  const sides = [await metered(stage, kontor, () => flood(kontor.post)), () => flood(bare)];
  const [[warmUp]] = await interleave(1, sides);
  const [ours, theirs] = await interleave(ROUNDS, sides);

  const acknowledged = ours.reduce((sum, { count }) => sum + count, warmUp.count);
  const [{ stored }] = (await kontor.sql.query('SELECT count(*)::int AS stored FROM inbox')).rows;
  if (stored !== acknowledged) throw new Error(`${acknowledged} webhooks were acknowledged, and ${stored} stored.`);

  const [rate, bareRate] = [ours, theirs].map((rounds) => median(rounds.map(({ perSecond }) => perSecond)));
  return [
    {
      name: 'Webhooks a second, against bare Express',
      figure: `${shown(rate / bareRate, 2)}x (${shown(rate)} against ${shown(bareRate)})`,
      target: 'at least 0.4x',
      met: rate / bareRate >= 0.4,
    },
    { name: 'Processor time for one webhook', figure: costOfOne(ours as Round[]) },
  ];
};
