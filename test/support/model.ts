// A stand-in for OpenAI on loopback. It says what it is told to, and refuses what OpenAI and other servers refuse.
import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { type ApiError, checkAudio, checkEmbeddingInput, Refused, refuse } from './model-rules.js';
import { answerAs, checkAs, checkForAll, type Imitated } from './model-servers.js';
import { readSpeech, type SeenSpeech, type Spoken, writeSpeech } from './model-speech.js';
import { readRequest, type SeenRequest, type UserMessage, writeReply } from './model-wire.js';

export type { SeenRequest };

export type Trouble =
  | { status: number; error: ApiError; headers?: Record<string, string> }
  /** A string or a buffer is sent as it is, and anything else as JSON. */
  | { raw: unknown; status?: number }
  /** Sends the headers and the start of a body, then nothing. */
  | { stall: true };

export type Responder = (request: SeenRequest) => Answer | Promise<Answer>;
export type Answer = UserMessage | Trouble | Responder;

export interface SeenTranscription {
  model: string;
  fileName: string;
  audio: Buffer;
}

export interface ModelServerOptions {
  /** The only key it takes. Without it, any key will do. */
  apiKey?: string;
  /** The only models it has. Without it, any name will do. */
  models?: string[];
  /** False keeps `requests`, `transcriptions` and `refusals` empty, for load runs. */
  record?: boolean;
}

export interface ModelServer {
  /** Ends in /v1. */
  url: string;
  /** The well-formed requests, those with a wrong key or model included. */
  requests: SeenRequest[];
  transcriptions: SeenTranscription[];
  speeches: SeenSpeech[];
  /** Why it turned requests down without being told to. */
  refusals: string[];
  /** What code has left in its container, as text by file id. */
  containerFiles: Map<string, string>;
  /** The closing dates that the list of models gives, by model. */
  shutdowns: Record<string, string>;
  /** Adds that server's own rules, until the next reset. */
  imitates?: Imitated;
  /** Queues one answer for each coming request. */
  script(...answers: Answer[]): void;
  /** Answers whenever the queue is empty. */
  respond(responder: Responder): void;
  /** Queues one transcript for each coming audio file. */
  hear(...transcripts: (string | Trouble)[]): void;
  /** Transcribes whenever that queue is empty. */
  listen(listener: (audio: Buffer) => string | Trouble): void;
  /** Queues how the coming scripts are spoken. Any other is read as it stands. */
  voice(...answers: (Spoken | Trouble | Promise<Spoken>)[]): void;
  /** Gives the vector of each text that is embedded from now on. */
  embed(vectorOf: (text: string) => number[]): void;
  /** Forgets the queues, the responder and the records. */
  reset(): void;
  close(): Promise<void>;
}

export function call(name: string, input: object | string = {}): Required<Pick<UserMessage, 'calls'>> {
  return { calls: [{ name, arguments: input }] };
}

export async function startModelServer({
  apiKey,
  models,
  record = true,
}: ModelServerOptions = {}): Promise<ModelServer> {
  const answers: Answer[] = [];
  const transcripts: (string | Trouble)[] = [];
  const requests: SeenRequest[] = [];
  const transcriptions: SeenTranscription[] = [];
  const voices: (Spoken | Trouble | Promise<Spoken>)[] = [];
  const speeches: SeenSpeech[] = [];
  const refusals: string[] = [];
  const containerFiles = new Map<string, string>();
  let responder: Responder | undefined;
  let listener: ((audio: Buffer) => string | Trouble) | undefined;
  let vectorOf: ((text: string) => number[]) | undefined;

  function checkKey(request: IncomingMessage): void {
    const key = request.headers.authorization?.match(/^Bearer (.+)/)?.[1];
    if (!key || (apiKey && key !== apiKey)) {
      throw new Refused(401, { code: 'invalid_api_key', message: `Incorrect API key provided: ${key}.` });
    }
  }

  function admit(request: IncomingMessage, model: string): void {
    checkKey(request);
    if (!model || (models && !models.includes(model))) {
      const status = request.url === '/v1/responses' ? 400 : 404;
      throw new Refused(status, { code: 'model_not_found', message: `The model '${model}' does not exist.` });
    }
  }

  async function reply(api: SeenRequest['api'], request: IncomingMessage, body: Buffer): Promise<Trouble> {
    const seen = readRequest(api, JSON.parse(body.toString()));
    if (record) requests.push(seen);
    admit(request, seen.model);
    checkForAll(seen);
    checkAs(standIn.imitates, seen);
    let answer: Answer = answers.shift() ?? responder ?? refuse('model', 'No answer is scripted.', 'nothing_scripted');
    while (typeof answer === 'function') answer = await answer(seen);
    return 'error' in answer || 'raw' in answer || 'stall' in answer
      ? answer
      : { raw: writeReply(seen, answerAs(standIn.imitates, seen, answer), body.length) };
  }

  async function transcribe(request: IncomingMessage, body: Buffer): Promise<Trouble> {
    const form = await new Response(body, {
      headers: { 'content-type': request.headers['content-type'] ?? '' },
    }).formData();
    const file = form.get('file');
    if (!file || typeof file === 'string') refuse('file', 'No file.', 'missing_required_parameter');
    checkAudio(file.name, file.size);
    const model = String(form.get('model') ?? '');
    const audio = Buffer.from(await file.arrayBuffer());
    if (record) transcriptions.push({ model, fileName: file.name, audio });
    admit(request, model);
    const silence = file.type === 'audio/wav' && !audio.subarray(44).some(Boolean) ? '' : undefined;
    const heard =
      transcripts.shift() ??
      listener?.(audio) ??
      silence ??
      refuse('file', 'No transcript is scripted.', 'nothing_scripted');
    // A voice note takes about 2 kB a second.
    const usage = { type: 'duration', seconds: Math.ceil(file.size / 2000) };
    return typeof heard === 'string' ? { raw: { text: heard, usage } } : heard;
  }

  async function speak(api: SeenSpeech['api'], request: IncomingMessage, body: Buffer): Promise<Trouble> {
    const seen = readSpeech(api, JSON.parse(body.toString()));
    if (record) speeches.push({ ...seen, authorization: request.headers.authorization });
    admit(request, seen.model);
    const answer = await (voices.shift() ?? {});
    return 'error' in answer || 'raw' in answer || 'stall' in answer ? answer : { raw: writeSpeech(seen, answer) };
  }

  function embeddings(request: IncomingMessage, body: Buffer): Trouble {
    const { model, input } = JSON.parse(body.toString());
    const texts: string[] = [input].flat();
    checkEmbeddingInput(texts);
    admit(request, model);
    const embed = vectorOf ?? refuse('input', 'No vectors are scripted.', 'nothing_scripted');
    const data = texts.map((text, index) => ({ object: 'embedding', index, embedding: embed(text) }));
    const tokens = Math.ceil(body.length / 4);
    return { raw: { object: 'list', model, data, usage: { prompt_tokens: tokens, total_tokens: tokens } } };
  }

  function listModels(request: IncomingMessage): Trouble {
    checkKey(request);
    const ids = new Set([...(models ?? []), ...Object.keys(standIn.shutdowns)]);
    const data = [...ids].map((id) => ({ id, object: 'model', shutdown_date: standIn.shutdowns[id] ?? null }));
    return { raw: { object: 'list', data } };
  }

  async function route(request: IncomingMessage): Promise<Trouble> {
    try {
      const body = Buffer.concat(await request.toArray());
      const target = `${request.method} ${request.url}`;
      if (target === 'POST /v1/responses') return await reply('responses', request, body);
      if (target === 'POST /v1/audio/speech') return await speak('speech', request, body);
      if (target === 'POST /v1/chat/completions' && body.includes('"modalities":'))
        return await speak('chat', request, body);
      if (target === 'POST /v1/chat/completions') return await reply('chat', request, body);
      if (target === 'POST /v1/audio/transcriptions') return await transcribe(request, body);
      if (target === 'POST /v1/embeddings') return embeddings(request, body);
      if (target === 'GET /v1/models') return listModels(request);
      const file = containerFiles.get(/^GET \/v1\/containers\/\w+\/files\/(\w+)\/content$/.exec(target)?.[1] ?? '');
      if (file !== undefined) return { raw: file };
      throw new Refused(404, { code: null, message: `Invalid URL (${target})` });
    } catch (thrown) {
      const { status, error } =
        thrown instanceof Refused ? thrown : new Refused(400, { code: 'stand_in_threw', message: String(thrown) });
      if (record && request.url !== '/v1/models') refusals.push(error.message ?? '');
      return { status, error };
    }
  }

  const server = createServer(async (request, response) => send(response, await route(request)));
  server.keepAliveTimeout = 60_000;
  await once(server.listen({ host: '127.0.0.1', port: 0, backlog: 4096 }), 'listening');

  const standIn: ModelServer = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1`,
    requests,
    transcriptions,
    speeches,
    refusals,
    containerFiles,
    shutdowns: {},
    script: (...more) => void answers.push(...more),
    hear: (...more) => void transcripts.push(...more),
    voice: (...more) => void voices.push(...more),
    respond(next) {
      responder = next;
    },
    listen(next) {
      listener = next;
    },
    embed(next) {
      vectorOf = next;
    },
    reset() {
      for (const list of [answers, transcripts, voices, requests, transcriptions, speeches, refusals]) list.length = 0;
      containerFiles.clear();
      standIn.shutdowns = {};
      standIn.imitates = undefined;
      responder = undefined;
      listener = undefined;
      vectorOf = undefined;
    },
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
  return standIn;
}

function send(response: ServerResponse, outcome: Trouble): void {
  const json = { 'content-type': 'application/json' };
  if ('stall' in outcome) {
    response.writeHead(200, json).write('{"id":');
  } else if ('raw' in outcome) {
    const { raw, status = 200 } = outcome;
    response.writeHead(status, json).end(typeof raw === 'string' || Buffer.isBuffer(raw) ? raw : JSON.stringify(raw));
  } else {
    const type = outcome.status >= 500 ? 'server_error' : 'invalid_request_error';
    const error = { message: 'The request failed.', type, param: null, ...outcome.error };
    response.writeHead(outcome.status, { ...json, ...outcome.headers }).end(JSON.stringify({ error }));
  }
}
