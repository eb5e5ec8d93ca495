// The simulator's routes, as the terminal chat calls them.
import { readFile } from 'node:fs/promises';
import { basename, extname } from 'node:path';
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

const FILE_TYPES: Record<string, string> = {
  '.jpg': 'image/jpeg',
  '.jpeg': 'image/jpeg',
  '.png': 'image/png',
  '.webp': 'image/webp',
  '.pdf': 'application/pdf',
  '.csv': 'text/csv',
  '.txt': 'text/plain',
  '.docx': 'application/vnd.openxmlformats-officedocument.wordprocessingml.document',
  '.xlsx': 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
};

export interface SimulatorClient {
  scene(): Promise<Scene>;
  /** Resolves once connected, to a function that stops listening. `onLost` is for an end that nobody asked for. */
  listen(onEvent: (event: ChatEvent) => void, onLost: () => void): Promise<() => void>;
  send(chat: string, draft: Exclude<Draft, { audio: unknown } | { file: unknown }>): Promise<void>;
  sendAudio(chat: string, path: string): Promise<void>;
  sendFile(chat: string, path: string, caption: string): Promise<void>;
  /** The file of the bubble with this id. */
  download(id: string): Promise<Buffer>;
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

    async sendFile(chat, path, caption) {
      await http.post(`chats/${encodeURIComponent(chat)}/files`, await readFile(path), {
        params: { name: basename(path), caption },
        headers: { 'Content-Type': FILE_TYPES[extname(path).toLowerCase()] ?? 'application/octet-stream' },
      });
    },

    async download(id) {
      return (await http.get<Buffer>(`files/${encodeURIComponent(id)}`, { responseType: 'arraybuffer' })).data;
    },

    async setSamples(wanted) {
      await http.request({ url: 'samples', method: wanted ? 'PUT' : 'DELETE' });
    },
  };
}
