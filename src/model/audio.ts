import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { ModelError } from './types.js';

const CONVERSION_TIMEOUT_MS = 60_000;
/** Nearly two hours of speech at the bit rate below. */
const MAX_CONVERTED_BYTES = 20_000_000;

// Each is matched against the first bytes, read as Latin-1.
const ACCEPTED = [
  { start: /^OggS/, extension: 'ogg', type: 'audio/ogg' },
  { start: /^RIFF.{4}WAVE/s, extension: 'wav', type: 'audio/wav' },
  { start: /^fLaC/, extension: 'flac', type: 'audio/flac' },
  { start: /^.{4}ftyp/s, extension: 'm4a', type: 'audio/mp4' },
  { start: /^.\x45\xdf\xa3/s, extension: 'webm', type: 'audio/webm' },
  { start: /^\xff[\xe2-\xe7\xf2-\xf7\xfa-\xff]/, extension: 'mp3', type: 'audio/mpeg' },
];
const CONVERTIBLE = [
  { start: /^#!AMR/, demuxer: 'amr' },
  { start: /^\xff[\xf0\xf1\xf8\xf9]/, demuxer: 'aac' },
];

/** The API goes by a file's name, and a sender's MIME type is often wrong, so the bytes decide. */
export async function toAudioFile(audio: Buffer, signal: AbortSignal | undefined): Promise<File> {
  const tagBytes = id3Bytes(audio);
  const head = audio.toString('latin1', tagBytes, tagBytes + 12);
  const convertible = CONVERTIBLE.find(({ start }) => start.test(head));
  if (convertible)
    return new File([await toOgg(audio, convertible.demuxer, signal)], 'voice.ogg', { type: 'audio/ogg' });

  const accepted = ACCEPTED.find(({ start }) => start.test(head)) ?? (tagBytes > 0 ? ACCEPTED.at(-1) : undefined);
  if (!accepted) throw new ModelError('bad_audio', 'The file is not in a known audio format.');
  return new File([audio], `voice.${accepted.extension}`, { type: accepted.type });
}

/** An ID3 tag may precede both MP3 and AAC. Its length has seven bits a byte. */
function id3Bytes(audio: Buffer): number {
  if (audio.toString('latin1', 0, 3) !== 'ID3') return 0;
  return 10 + audio.subarray(6, 10).reduce((length, byte) => length * 128 + (byte % 128), 0);
}

async function toOgg(audio: Buffer, demuxer: string, signal: AbortSignal | undefined): Promise<Buffer> {
  // With the demuxer named, ffmpeg cannot take the input for a playlist and open what that lists.
  const input = ['-v', 'quiet', '-f', demuxer, '-i', 'pipe:0'];
  const output = ['-ac', '1', '-ar', '16000', '-c:a', 'libopus', '-b:a', '24k', '-f', 'ogg', 'pipe:1'];
  const converting = promisify(execFile)('ffmpeg', [...input, ...output], {
    encoding: 'buffer',
    maxBuffer: MAX_CONVERTED_BYTES,
    timeout: CONVERSION_TIMEOUT_MS,
    killSignal: 'SIGKILL',
    signal,
  });
  // ffmpeg closes its input early on a broken file, and its exit code says so.
  converting.child.stdin?.on('error', () => {}).end(audio);
  try {
    return (await converting).stdout;
  } catch (error) {
    signal?.throwIfAborted();
    const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    throw new ModelError(
      'bad_audio',
      missing ? `Install ffmpeg to read ${demuxer} audio.` : `The ${demuxer} audio is damaged.`,
    );
  }
}
