// The time from a webhook to its reply when nothing else is going on. The stand-ins' own time is left in.
import { setTimeout as sleep } from 'node:timers/promises';
import { type Contender, startKontor } from './contenders.js';
import { interleave, type Measure, median, shown, time } from './measure.js';
import { ENTRY, GREETING, Outside, type Script } from './outside.js';
import { phones } from './sender.js';

const WARM_UP = 50;
const TURNS = 100;
/** Long enough for the last turn to have been put away. */
const PAUSE_MS = 20;
const LIMIT_MS = 25;

export const measureIdle: Measure = async (services, defer) => {
  const outside = await Outside.start(defer);
  const kontor = await startKontor({ services, defer, outside }, { users: 1 });
  const sides = [GREETING, ENTRY].map((script) => () => loneTurn(outside, kontor, script));
  await interleave(WARM_UP, sides);
  const kinds = await interleave(TURNS, sides);
  const [greeting, entry] = kinds.map(median);
  return [
    {
      name: 'A turn when idle, webhook to send',
      figure: `${shown(greeting, 1)} ms`,
      target: `within ${LIMIT_MS} ms`,
      met: greeting <= LIMIT_MS,
    },
    { name: 'An entry when idle', figure: `${shown(entry, 1)} ms` },
    {
      name: 'The fastest of those turns and entries',
      figure: `${kinds.map((each) => shown(Math.min(...each), 1)).join(' and ')} ms`,
    },
  ];
};

/** In milliseconds. It is always the first user's. */
export async function loneTurn(outside: Outside, { post }: Contender, script: Script): Promise<number> {
  await sleep(PAUSE_MS);
  outside.script = script;
  return time(() => outside.turn(post, phones(1)[0]));
}
