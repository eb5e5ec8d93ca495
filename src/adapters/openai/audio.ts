import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { ModelError } from '../../core/model/types.js';

const CONVERSION_TIMEOUT_MS = 60_000;
/** Nearly two hours of speech as Opus, or ten minutes as WAV. */
const MAX_CONVERTED_BYTES = 20_000_000;

interface Format {
  /** Matched against the first bytes, read as Latin-1. */
  start: RegExp;
  /** ffmpeg's name for it. */
  demuxer: string;
  /** Present when OpenAI takes it as it is. */
  accepted?: { extension: string; type: string };
}

const MP3: Format = {
  start: /^\xff[\xe2-\xe7\xf2-\xf7\xfa-\xff]/,
  demuxer: 'mp3',
  accepted: { extension: 'mp3', type: 'audio/mpeg' },
};
const FORMATS: Format[] = [
  { start: /^#!AMR/, demuxer: 'amr' },
  { start: /^\xff[\xf0\xf1\xf8\xf9]/, demuxer: 'aac' },
  { start: /^.{4}ftyp3g/s, demuxer: 'mov' },
  { start: /^FORM.{4}AIF/s, demuxer: 'aiff' },
  { start: /^caff/, demuxer: 'caf' },
  { start: /^\x30\x26\xb2\x75/, demuxer: 'asf' },
  { start: /^OggS/, demuxer: 'ogg', accepted: { extension: 'ogg', type: 'audio/ogg' } },
  { start: /^RIFF.{4}WAVE/s, demuxer: 'wav', accepted: { extension: 'wav', type: 'audio/wav' } },
  { start: /^fLaC/, demuxer: 'flac', accepted: { extension: 'flac', type: 'audio/flac' } },
  { start: /^.{4}ftyp/s, demuxer: 'mov', accepted: { extension: 'm4a', type: 'audio/mp4' } },
  { start: /^.\x45\xdf\xa3/s, demuxer: 'matroska', accepted: { extension: 'webm', type: 'audio/webm' } },
  MP3,
];
const AS_OGG = ['-c:a', 'libopus', '-b:a', '24k', '-f', 'ogg'];
const AS_WAV = ['-c:a', 'pcm_s16le', '-map_metadata', '-1', '-bitexact', '-f', 'wav'];
const WAV_HEADER_BYTES = 44;
/** The first page of an Ogg file holds Opus's header alone: its name, its version and the number of channels. */
const MONO_OPUS = { start: 'OggS', headerAt: 28, header: 'OpusHead\x01\x01' };

/** The API goes by a file's name, and a sender's MIME type is often wrong, so the bytes decide. */
export async function toAudioFile(audio: Buffer, signal: AbortSignal | undefined): Promise<File> {
  const { demuxer, accepted } = formatOf(audio);
  if (accepted) return new File([audio], `voice.${accepted.extension}`, { type: accepted.type });
  return new File([await convert(audio, demuxer, AS_OGG, signal)], 'voice.ogg', { type: 'audio/ogg' });
}

/** The one format that every transcriber takes. */
export async function toWavFile(audio: Buffer, signal: AbortSignal | undefined): Promise<File> {
  const wav = await convert(audio, formatOf(audio).demuxer, AS_WAV, signal);
  // Writing to a pipe, ffmpeg cannot go back to fill in the lengths.
  wav.writeUInt32LE(wav.length - 8, 4);
  wav.writeUInt32LE(wav.length - WAV_HEADER_BYTES, WAV_HEADER_BYTES - 4);
  return new File([wav], 'voice.wav', { type: 'audio/wav' });
}

/** WhatsApp takes only mono Ogg Opus as a voice note. Anything else needs ffmpeg. */
export async function toVoiceNote(audio: Buffer, signal: AbortSignal | undefined): Promise<Buffer> {
  const { start, headerAt, header } = MONO_OPUS;
  const head = audio.toString('latin1', 0, headerAt + header.length);
  return head.startsWith(start) && head.endsWith(header)
    ? audio
    : convert(audio, formatOf(audio).demuxer, AS_OGG, signal);
}

function formatOf(audio: Buffer): Format {
  const tagBytes = id3Bytes(audio);
  const head = audio.toString('latin1', tagBytes, tagBytes + 12);
  const format = FORMATS.find(({ start }) => start.test(head)) ?? (tagBytes > 0 ? MP3 : undefined);
  if (!format) throw new ModelError('bad_audio', 'The file is not in a known audio format.');
  return format;
}

/** An ID3 tag may precede both MP3 and AAC. Its length has seven bits a byte. */
function id3Bytes(audio: Buffer): number {
  if (audio.toString('latin1', 0, 3) !== 'ID3') return 0;
  return 10 + audio.subarray(6, 10).reduce((length, byte) => length * 128 + (byte % 128), 0);
}

async function convert(
  audio: Buffer,
  demuxer: string,
  encoding: string[],
  signal: AbortSignal | undefined,
): Promise<Buffer> {
  // With the demuxer named, ffmpeg cannot take the input for a playlist and open what that lists.
  const input = ['-v', 'quiet', '-f', demuxer];
  // An MP4's index may come last, so ffmpeg has to be able to go back.
  const source = demuxer === 'mov' ? ['-read_ahead_limit', '-1', '-i', 'cache:pipe:0'] : ['-i', 'pipe:0'];
  const output = ['-vn', '-ac', '1', '-ar', '16000', ...encoding, 'pipe:1'];
  const converting = promisify(execFile)('ffmpeg', [...input, ...source, ...output], {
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
