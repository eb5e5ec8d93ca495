// Many chats at once on a slow model, with one worker process.
import { startKontor, startWorker } from './contenders.js';
import { costOfOne, metered } from './cost.js';
import { type Measure, shown, time } from './measure.js';
import { Outside } from './outside.js';
import { peakMegabytes } from './processes.js';
import { phones } from './sender.js';

const CHATS = 1000;
const MODEL_MS = 2000;

export const measureCrowd: Measure = async (services, defer) => {
  const outside = await Outside.start(defer);
  const stage = { services, defer, outside };
  const web = await startKontor(stage, { users: CHATS, role: 'web' });
  const worker = await startWorker(stage, web);

  outside.modelMs = MODEL_MS;
  const crowd = await metered(stage, { ...web, program: worker }, async () => {
    const ms = await time(() => Promise.all(phones(CHATS).map((phone) => outside.turn(web.post, phone))));
    return { count: CHATS, perSecond: (CHATS * 1000) / ms };
  });
  const rounds = [await crowd(), await crowd()];
  const [firstMs, ms] = rounds.map(({ perSecond }) => (CHATS * 1000) / perSecond);
  const megabytes = peakMegabytes(worker.pid);
  return [
    {
      name: '1,000 chats at once on a 2-second model, last reply',
      figure: `${shown(ms / MODEL_MS, 1)}x (${shown(ms / 1000, 1)} s)`,
      target: 'within 5x',
      met: ms <= 5 * MODEL_MS,
    },
    {
      name: 'The same just after the start',
      figure: `${shown(firstMs / MODEL_MS, 1)}x (${shown(firstMs / 1000, 1)} s)`,
    },
    { name: 'Processor time for one chat, without the web process', figure: costOfOne(rounds.slice(1)) },
    {
      name: "The worker's peak memory",
      figure: `${shown(megabytes)} MB`,
      target: 'under 400 MB',
      met: megabytes < 400,
    },
  ];
};
