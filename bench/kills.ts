// Messages that are never answered when the process is killed under load.
import { setTimeout as sleep } from 'node:timers/promises';
import { waitFor } from '../scripts/run.js';
import { type Contender, startKontor, startPeer } from './contenders.js';
import { type Measure, share, shown } from './measure.js';
import { Outside, type Sent } from './outside.js';
import { phones, sentStatus, textFrom } from './sender.js';

const AT_ONCE = 64;
const MESSAGES = 1000;
const KILL_AT = [250, 500, 750];
/** Kontor waits out a dead worker's lease and an unknown send. Shorter waits only make the run shorter. */
const SHORT_WAITS = { LEASE_MS: '3000', STATUS_WAIT_MS: '3000' };
const SILENCE_MS = 10_000;

export const measureKills: Measure = async (services, defer) => {
  const stage = { services, defer, outside: await Outside.start(defer) };
  const ours = await killUnderLoad(stage.outside, await startKontor(stage, { users: MESSAGES, settings: SHORT_WAITS }));
  const theirs = await killUnderLoad(stage.outside, await startPeer(stage, 'queue'));
  const figure = ({ lost, doubled }: typeof ours): string =>
    `${shown(lost)} of ${shown(MESSAGES)} (${doubled} answered twice)`;
  return [
    { name: 'Messages lost in three kills', figure: figure(ours), target: '0', met: ours.lost === 0 },
    { name: 'The same for Chat SDK with its queue', figure: figure(theirs) },
  ];
};

/** Each chat sends one message, so a chat with no reply is a lost message. */
async function killUnderLoad(outside: Outside, contender: Contender): Promise<{ lost: number; doubled: number }> {
  // As Meta does, until it hears 200.
  const deliver = (body: Buffer) => waitFor('the webhook', () => contender.post(body).then(() => true));
  const replies: string[] = [];
  const statuses: Promise<unknown>[] = [];
  let lastHeardAt = 0;
  function hear({ id, to, text, reference }: Sent): void {
    if (text.includes(outside.script.reply)) replies.push(to);
    lastHeardAt = Date.now();
    statuses.push(deliver(sentStatus(to, id, reference)));
  }
  outside.on('sent', hear);

  let acknowledged = 0;
  await share(AT_ONCE, phones(MESSAGES), async (phone) => {
    await deliver(textFrom(phone, outside.script.text()));
    if (KILL_AT.includes(++acknowledged)) await contender.program.stop('SIGKILL').then(contender.relaunch);
    // A sender waits a little for the reply, so that the kill meets turns at every stage and not just a backlog.
    for (let waits = 0; waits < 50 && !replies.includes(phone); waits++) await sleep(20);
  });
  lastHeardAt = Date.now();
  while (Date.now() - lastHeardAt < SILENCE_MS) await sleep(100);
  outside.off('sent', hear);
  await Promise.all(statuses);
  await contender.program.stop();
  const answered = new Set(replies).size;
  return { lost: MESSAGES - answered, doubled: replies.length - answered };
}
