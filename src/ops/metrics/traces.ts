// OpenTelemetry traces from webhook to reply. Each is built after its turn, from times that are stored anyway. So it
// spans processes and crashes, and tracing costs a message nothing.
import { type Attributes, type Context, ROOT_CONTEXT, SpanKind, SpanStatusCode, trace } from '@opentelemetry/api';
import { OTLPTraceExporter } from '@opentelemetry/exporter-trace-otlp-http';
import { detectResources, envDetector, resourceFromAttributes } from '@opentelemetry/resources';
import { BasicTracerProvider, RandomIdGenerator, type ReadableSpan } from '@opentelemetry/sdk-trace-base';
import type { Tx } from '../../core/db/database.js';
import { BATCH, claimTimelines, releaseTimelines, type Timeline } from './timeline.js';

/** Shorter than the time that a stopping worker waits, so that it can give back what it has claimed. */
const TIMEOUT_MS = 5000;

interface Part {
  name: string;
  from: number;
  to: number;
  attributes?: Attributes;
  hasFailed?: boolean;
  parts?: Part[];
}

/** Sends every trace that is ready. What the collector does not take is tried again. */
export async function sendTraces(db: Tx, endpoint: string, stopping: AbortSignal): Promise<void> {
  for (let isFull = true; isFull && !stopping.aborted; ) {
    const timelines = await claimTimelines(db);
    if (timelines.length === 0) return;
    await send(endpoint, timelines.flatMap(spansOf)).catch(async (error) => {
      await releaseTimelines(db, timelines);
      throw error;
    });
    isFull = timelines.length === BATCH;
  }
}

function send(endpoint: string, spans: ReadableSpan[]): Promise<void> {
  const exporter = new OTLPTraceExporter({ url: `${endpoint}/v1/traces`, timeoutMillis: TIMEOUT_MS, keepAlive: false });
  return new Promise<void>((resolve, reject) =>
    exporter.export(spans, ({ code, error }) => (code === 0 ? resolve() : reject(error))),
  ).finally(() => exporter.shutdown());
}

const resource = resourceFromAttributes({ 'service.name': 'kontor' }).merge(
  detectResources({ detectors: [envDetector] }),
);

/** The trace's id is the turn's, by which the console finds what was said. */
function spansOf(timeline: Timeline): ReadableSpan[] {
  const spans: ReadableSpan[] = [];
  const nothing = async (): Promise<void> => {};
  const tracer = new BasicTracerProvider({
    resource,
    idGenerator: { ...new RandomIdGenerator(), generateTraceId: () => timeline.id.replaceAll('-', '') },
    spanProcessors: [{ onStart: nothing, onEnd: (span) => spans.push(span), forceFlush: nothing, shutdown: nothing }],
  }).getTracer('kontor');

  function record({ name, from, to, attributes, hasFailed, parts = [] }: Part, parent: Context): void {
    const kind = parent === ROOT_CONTEXT ? SpanKind.SERVER : SpanKind.INTERNAL;
    const span = tracer.startSpan(name, { kind, attributes, startTime: from }, parent);
    if (hasFailed) span.setStatus({ code: SpanStatusCode.ERROR });
    for (const part of parts) record(part, trace.setSpan(parent, span));
    span.end(Math.max(from, to));
  }
  record(outline(timeline), ROOT_CONTEXT);
  return spans;
}

/** The step log notes only when a step ended, so each span starts at the end of the one before. */
function outline({ state, types, receivedAt, startedAt, finishedAt, steps, replies }: Timeline): Part {
  // A turn that was resumed has steps from before its last start, and then its first start is not known.
  const from = startedAt && startedAt <= (steps[0]?.endedAt ?? startedAt) ? startedAt : receivedAt;
  const to = finishedAt ?? steps.at(-1)?.endedAt ?? from;
  const work = steps.map((step, place) => ({
    ...describe(step),
    from: steps[place - 1]?.endedAt ?? from,
    to: step.endedAt,
  }));
  const sends = replies.map((reply) => ({
    name: 'reply',
    from: reply.queuedAt,
    to: reply.triedAt ?? reply.queuedAt,
    hasFailed: reply.state === 'failed',
    attributes: {
      'kontor.reply.state': reply.state,
      'kontor.reply.attempts': reply.attempts,
      'error.type': reply.errorCode?.toString(),
    },
  }));
  return {
    name: 'message',
    from: receivedAt,
    to: Math.max(to, ...sends.map((each) => each.to)),
    hasFailed: state === 'failed',
    attributes: { 'kontor.message.types': types },
    parts: [{ name: 'wait', from: receivedAt, to: from }, { name: 'turn', from, to, parts: work }, ...sends],
  };
}

/** The names for a model's figures are those of https://opentelemetry.io/docs/specs/semconv/gen-ai/ */
function describe({ isTranscript, usage, tools, status }: Timeline['steps'][0]): Pick<Part, 'name' | 'attributes'> {
  if (!usage) return { name: 'action', attributes: { 'kontor.action.status': status ?? undefined } };
  return {
    name: isTranscript ? 'transcription' : 'model',
    attributes: {
      'gen_ai.response.model': usage.model,
      'gen_ai.usage.input_tokens': usage.inputTokens,
      'gen_ai.usage.output_tokens': usage.outputTokens,
      'kontor.model.cost': usage.cost ?? undefined,
      'kontor.model.tools': tools,
    },
  };
}
