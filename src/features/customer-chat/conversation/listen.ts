// From a customer's message to their words and their file. A file loses its name, which is theirs to choose.
import type { NewFile } from '../../../core/files/store.js';
import type { Translations } from '../../../core/i18n/translate.js';
import { GraphError, MediaError } from '../../../core/messaging/graph.js';
import { passableFile } from '../../../core/messaging/guests/files.js';
import type { GuestTurn } from '../../../core/messaging/guests/host.js';
import { audioOf } from '../../../core/messaging/turn/media.js';
import type { Media } from '../../../core/messaging/types.js';
import { ModelError } from '../../../core/model/types.js';
import { TEXTS } from './texts.js';

const MAX_FILE_BYTES = 10e6;
/** Some ten minutes of a voice note. */
const MAX_AUDIO_BYTES = 1.5e6;

export interface Said {
  text: string;
  isVoice?: boolean;
  file?: NewFile;
  /** What to tell them, if something that they sent could not be taken. */
  problem?: Translations;
}

export async function listen(turn: GuestTurn): Promise<Said> {
  const { content } = turn.message;
  if (content.type === 'text' || content.type === 'edit') return { text: content.text };
  if (content.type === 'tap') return { text: content.title };
  if (content.type === 'location') {
    const { name, address, latitude, longitude } = content;
    return { text: ['📍', name, address, `${latitude}, ${longitude}`].filter(Boolean).join(' ') };
  }
  if (content.type === 'contacts')
    return { text: content.contacts.map(({ name, phone = '' }) => `👤 ${name} ${phone}`).join(' ') };
  const audio = audioOf(content);
  if (audio) {
    const text = await orNothing(turn, transcribe(turn, audio));
    return text ? { text, isVoice: true } : { text: '', problem: TEXTS.answers.notHeard };
  }
  if (content.type !== 'file') return { text: '', problem: TEXTS.answers.notTaken };
  const bytes = await orNothing(turn, turn.services.graph.download(content.media, MAX_FILE_BYTES));
  const file = bytes && passableFile(bytes, `from-${turn.guest.phone}`);
  return { text: content.caption ?? '', ...(file ? { file } : { problem: TEXTS.answers.notTaken }) };
}

async function transcribe({ services, payFor, signal }: GuestTurn, media: Media): Promise<string | undefined> {
  const { graph, transcriber } = services;
  if (!transcriber) return undefined;
  const heard = await payFor('transcript', async () =>
    transcriber.transcribe(await graph.download(media, MAX_AUDIO_BYTES), { signal }),
  );
  return heard?.text;
}

/** A customer does not wait for an outage to end: they get what can be done without Meta's file or the model. */
export function orNothing<T>({ services, signal }: GuestTurn, work: Promise<T>): Promise<T | undefined> {
  return work.catch((err) => {
    if (signal.aborted || ![ModelError, MediaError, GraphError].some((kind) => err instanceof kind)) throw err;
    services.log.warn({ err }, "A customer's message could not be read.");
    return undefined;
  });
}
