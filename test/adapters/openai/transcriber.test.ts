import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { MAX_AUDIO_BYTES } from '../../../src/core/model/types.js';
import { failureOf, OGG, useStandIn } from './setup.js';

const standIn = useStandIn();
const hasFfmpeg = spawnSync('ffmpeg', ['-version']).status === 0;
const bytes = (start: string) => Buffer.from(start.padEnd(64, '.'), 'latin1');
const failure = (audio: Buffer, options = {}) => failureOf(standIn.transcriber(options).transcribe(audio));

/** Ten seconds. It goes through a file, since some formats are finished by going back in it. */
function tone(extension: string): Buffer {
  const folder = mkdtempSync(join(tmpdir(), 'kontor-audio-'));
  try {
    execFileSync('ffmpeg', ['-v', 'quiet', '-f', 'lavfi', '-i', 'sine=d=10', join(folder, `tone.${extension}`)]);
    return readFileSync(join(folder, `tone.${extension}`));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

describe('transcription', () => {
  it('sends the audio and gives the words with their cost', async () => {
    standIn.server.hear(' Taxi, eighteen forty.\0 ');
    expect(await standIn.transcriber().transcribe(OGG)).toEqual({
      text: 'Taxi, eighteen forty.',
      usage: { model: 'whisper-1', inputTokens: 0, outputTokens: 0, cost: expect.closeTo(0.001, 10) },
    });
    expect(standIn.server.transcriptions[0]?.audio.equals(OGG)).toBe(true);
  });

  it.each([
    ['ogg', 'OggS'],
    ['wav', 'RIFF....WAVE'],
    ['flac', 'fLaC'],
    ['m4a', '....ftypM4A '],
    ['webm', '\x1a\x45\xdf\xa3'],
    ['mp3', '\xff\xfb'],
    ['mp3', 'ID3\x04\0\0\0\0\0\x02..\xff\xfb'],
  ])('names a file .%s by its bytes', async (extension, start) => {
    standIn.server.hear('Hello');
    await standIn.transcriber().transcribe(bytes(start));
    expect(standIn.server.transcriptions[0]?.fileName).toBe(`voice.${extension}`);
  });

  it.each([
    '',
    ' ... ',
    'you',
    '[Music]',
    'Thanks for watching! Please subscribe.',
    '¡Gracias por ver el vídeo!',
    'Legendas pela comunidade Amara.org',
    'Untertitel im Auftrag des ZDF, 2021',
  ])('takes "%s" for silence', async (heard) => {
    standIn.server.hear(heard);
    expect((await standIn.transcriber().transcribe(OGG)).text).toBe('');
  });

  it.each(['Thank you.', 'Subscribe to the channel, 12 euros.', '18', 'Ja'])('keeps "%s"', async (heard) => {
    standIn.server.hear(heard);
    expect((await standIn.transcriber().transcribe(OGG)).text).toBe(heard);
  });

  it('falls back from a closed model, and tries the next again when it is busy', async () => {
    standIn.server.hear({ status: 503, error: { code: null }, headers: { 'retry-after-ms': '1' } }, 'Hello');
    const transcript = await standIn.transcriber({ models: ['closed', 'gpt-transcribe'] }).transcribe(OGG);
    expect(transcript).toMatchObject({ text: 'Hello', usage: { model: 'gpt-transcribe' } });
    expect(standIn.asked()).toEqual(['closed', 'gpt-transcribe', 'gpt-transcribe']);
  });

  it('has an unknown cost when the server does not count', async () => {
    standIn.server.hear({ raw: { text: 'Hello' } });
    expect((await standIn.transcriber().transcribe(OGG)).usage.cost).toBeNull();
  });

  it.each([
    ['an empty file', Buffer.alloc(0), 'bad_audio'],
    ['a PDF', bytes('%PDF-1.7'), 'bad_audio'],
    ['damaged AMR', Buffer.from('#!AMR'), 'bad_audio'],
    ['over 25 MB', Buffer.concat([OGG], MAX_AUDIO_BYTES + 1), 'too_long'],
  ])('refuses %s without asking', async (_, audio, trouble) => {
    expect((await failure(audio)).trouble).toBe(trouble);
    expect(standIn.asked()).toEqual([]);
  });

  it('blames the audio when every model refuses it', async () => {
    const refusal = { status: 400, error: { code: 'unsupported_value', message: 'Unsupported file format.' } };
    standIn.server.hear(refusal, refusal);
    expect((await failure(OGG, { models: ['whisper-1', 'gpt-transcribe'] })).trouble).toBe('bad_audio');
    expect(standIn.asked()).toEqual(['whisper-1', 'gpt-transcribe']);
  });

  it('blames the account for a bad key, and never shows the key', async () => {
    const { trouble, message } = await failure(OGG, { apiKey: 'sk-wrong-secret' });
    expect(trouble).toBe('account');
    expect([message, ...standIn.logs].join()).not.toContain('sk-wrong');
  });

  it.skipIf(!hasFfmpeg)('converts AAC, which the API refuses', async () => {
    const aac = execFileSync('ffmpeg', ['-v', 'quiet', '-f', 'lavfi', '-i', 'sine=d=0.5', '-f', 'adts', 'pipe:1']);
    standIn.server.hear('Hello');
    await standIn.transcriber().transcribe(aac);
    expect(standIn.server.transcriptions[0]?.audio.toString('latin1', 0, 40)).toMatch(/^OggS.*OpusHead/s);
  });

  it.skipIf(!hasFfmpeg).each(['aiff', 'caf', 'wma'])('converts %s too', async (format) => {
    const audio = tone(format);
    standIn.server.hear('Hello');
    await standIn.transcriber().transcribe(audio);
    expect(standIn.server.transcriptions[0]?.audio.toString('latin1', 0, 40)).toMatch(/^OggS.*OpusHead/s);
  });

  it.skipIf(!hasFfmpeg)('sends WAV to a server that refuses the format', async () => {
    standIn.server.hear({ status: 400, error: { code: 'unsupported_value' } }, 'Hello');
    expect((await standIn.transcriber().transcribe(tone('m4a'))).text).toBe('Hello');
    const [refused, { fileName, audio }] = standIn.server.transcriptions;
    expect([refused.fileName, fileName, audio.toString('latin1', 36, 40)]).toEqual(['voice.m4a', 'voice.wav', 'data']);
    expect(audio.readUInt32LE(40) / 32_000).toBeCloseTo(10, 0);
  });

  it('says what to install when ffmpeg is missing', async ({ onTestFinished }) => {
    vi.stubEnv('PATH', import.meta.dirname);
    onTestFinished(() => void vi.unstubAllEnvs());
    expect((await failure(bytes('#!AMR\n'))).message).toBe('Install ffmpeg to read amr audio.');
  });
});
