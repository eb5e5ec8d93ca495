// The simulator's routes, as the terminal chat calls them.
import { readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';
import axios from 'axios';
import type { ChatEvent, Draft } from './chats.js';
import type { Scene } from './page.js';

const AUDIO_TYPES: Record<string, string> = {
  '.ogg': 'audio/ogg; codecs=opus',
  '.oga': 'audio/ogg; codecs=opus',
  '.opus': 'audio/ogg; codecs=opus',
  '.mp3': 'audio/mpeg',
  '.m4a': 'audio/mp4',
  '.aac': 'audio/aac',
  '.amr': 'audio/amr',
  '.wav': 'audio/wav',
  '.flac': 'audio/flac',
  '.webm': 'audio/webm',
};

export interface SimulatorClient {
  scene(): Promise<Scene>;
  /** Resolves once connected, to a function that stops listening. `onLost` is for an end that nobody asked for. */
  listen(onEvent: (event: ChatEvent) => void, onLost: () => void): Promise<() => void>;
  send(chat: string, draft: Exclude<Draft, { audio: unknown }>): Promise<void>;
  sendAudio(chat: string, path: string): Promise<void>;
  setSamples(wanted: boolean): Promise<void>;
}

export function createClient(link: string): SimulatorClient {
  const url = new URL(link);
  const http = axios.create({
    baseURL: url.origin + url.pathname,
    headers: { Authorization: `Bearer ${url.searchParams.get('token')}` },
    proxy: false,
    maxRedirects: 0,
  });
  http.interceptors.response.use(undefined, ({ response }) => {
    if (!response) throw new Error(`Kontor does not answer at ${url.origin}. Is it running?`);
    throw new Error(typeof response.data === 'string' ? response.data : `Kontor answered HTTP ${response.status}.`);
  });

  return {
    scene: async () => (await http.get<Scene>('scene')).data,

    async listen(onEvent, onLost) {
      const { data: stream } = await http.get<Readable>('events', { responseType: 'stream' });
      createInterface({ input: stream })
        .on('line', (line) => line.startsWith('data: ') && onEvent(JSON.parse(line.slice('data: '.length))))
        .on('error', () => {}); // The stream closes as well, and that is reported.
      stream.on('close', onLost);
      return () => void stream.off('close', onLost).destroy();
    },

    async send(chat, draft) {
      await http.post(`chats/${encodeURIComponent(chat)}/messages`, draft);
    },

    async sendAudio(chat, path) {
      const type = AUDIO_TYPES[extname(path).toLowerCase()];
      if (!type) throw new Error(`Name an audio file: ${Object.keys(AUDIO_TYPES).join(', ')}.`);
      await http.post(`chats/${encodeURIComponent(chat)}/audio`, await readFile(path), {
        headers: { 'Content-Type': type },
      });
    },

    async setSamples(wanted) {
      await http.request({ url: 'samples', method: wanted ? 'PUT' : 'DELETE' });
    },
  };
}
