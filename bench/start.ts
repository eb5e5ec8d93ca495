// From the command to the first "ready", with nothing set: the embedded database and the simulator.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort } from '../scripts/run.js';
import { interleave, type Measure, median, shown } from './measure.js';
import { launch } from './processes.js';

const STARTS = 5;

export const measureStart: Measure = async (_services, defer) => {
  const folder = await mkdtemp(join(tmpdir(), 'kontor-bench-'));
  defer(() => rm(folder, { recursive: true, force: true }));
  const first = await secondsToReady(folder);
  const [later] = (await interleave(STARTS, [() => secondsToReady(folder)])).map(median);
  return [
    {
      name: 'Start to ready, embedded, second start',
      figure: `${shown(later, 1)} s`,
      target: 'within 3 s',
      met: later <= 3,
    },
    { name: 'The first start, which makes the database', figure: `${shown(first, 1)} s` },
  ];
};

async function secondsToReady(folder: string): Promise<number> {
  const port = await freePort();
  const start = performance.now();
  const kontor = await launch(['bin/kontor.js', 'start'], { DATA_DIR: folder, PORT: String(port), CONSOLE_PORT: '0' });
  try {
    const { status } = await fetch(`http://127.0.0.1:${port}/readiness`);
    if (status !== 200) throw new Error(`Kontor said that it was running, and its readiness was ${status}.`);
    return (performance.now() - start) / 1000;
  } finally {
    await kontor.stop();
  }
}
