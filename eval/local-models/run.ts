// Opt-in: real local models behind the real webhook, queue, loop and database. It prints what each one did.
//   npm run eval:local -- [speech] [chat]
// speech needs TRANSCRIPTION_BASE_URL, TRANSCRIPTION_MODEL, KONTOR_SHARED, flite and ffmpeg.
// chat needs OPENAI_BASE_URL and OPENAI_MODEL.
import { Installation } from '../../test/support/installation.js';
import { Trial } from '../conversations/trial.js';
import { chat } from './chat.js';
import { speech } from './speech.js';

const PARTS = {
  speech: { play: speech, settings: /^TRANSCRIPTION_/, needs: ['TRANSCRIPTION_BASE_URL', 'KONTOR_SHARED'] },
  chat: { play: chat, settings: /^OPENAI_/, needs: ['OPENAI_BASE_URL', 'OPENAI_MODEL'] },
};
const SLOW_MODEL = { OPENAI_API: 'chat', MODEL_TIMEOUT_MS: '900000', SWEEP_MS: '500', RETRY_MS: '1000' };

const wanted = process.argv.slice(2);
const parts = Object.entries(PARTS).filter(([name]) => wanted.length === 0 || wanted.includes(name));
const problems = [
  ...wanted.filter((name) => !(name in PARTS)).map((name) => `"${name}" is neither speech nor chat.`),
  ...parts.flatMap(([name, { needs }]) => needs.flatMap((need) => (process.env[need] ? [] : `${name} needs ${need}.`))),
];
if (problems.length > 0) {
  console.error(problems.join('\n'));
  process.exit(1);
}

for (const [name, { play, settings }] of parts) {
  const given = Object.fromEntries(Object.entries(process.env).filter(([setting]) => settings.test(setting)));
  const trial = new Trial(await new Installation({ ...SLOW_MODEL, ...given }).open());
  const startedAt = Date.now();
  try {
    await play(trial);
  } finally {
    await trial.kontor.close();
  }
  const seconds = Math.round((Date.now() - startedAt) / 1000);
  console.log(`\n${name}: ${trial.passed} of ${trial.passed + trial.failed} right, in ${seconds} s\n`);
  if (trial.failed > 0) process.exitCode = 1;
}
