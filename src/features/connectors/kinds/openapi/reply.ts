// From an HTTP reply to an answer.

import { retryAfterMs } from '../../../../core/jobs/backoff.js';
import { decodeText, WESTERN } from '../../../../core/text.js';
import type { Answer, Answered, AnsweredFile, Pending } from '../../operation.js';
import { answered, failureOf, setAside } from '../http.js';
import { jsonOrText } from '../json.js';
import { nextLinkIn } from '../more.js';
import { progressIn } from '../progress.js';

/** As much of a request as polling its job needs. It holds no credentials: the gateway adds those. */
export interface Asked {
  url: string;
  headers: Record<string, string>;
}

/** `isPaged` when the spec has said how the operation goes on, which then counts for more than a link in the body. */
export async function readReply(response: Response, asked: Asked, isPaged: boolean): Promise<Answer> {
  if (!response.ok) return failureOf(response);
  const answer = await contentOf(response);
  if (response.status === 202) {
    const place = ['operation-location', 'location', 'content-location'].map((name) => response.headers.get(name));
    const url = absolute(place.find(Boolean), asked.url);
    const headers = Object.fromEntries(Object.entries(asked.headers).filter(([name]) => name !== 'content-type'));
    return pending(response, answer, url ? { url, headers } : undefined);
  }
  const links = [...(response.headers.get('link') ?? '').matchAll(/<([^>]*)>([^<]*)/g)];
  const [, link] = links.find(([, , rest = '']) => /;\s*rel\s*=\s*(next\b|"([^"]* )?next[ "])/i.test(rest)) ?? [];
  const next = absolute(link, asked.url) ?? (isPaged ? undefined : nextInBody(answer.data, asked.url));
  return next ? { ...answer, next } : answer;
}

/** A job's own address answers 202 while it runs, or 200 with a `status`. */
export async function readStatus(response: Response, asked: Asked): Promise<Answer> {
  if (!response.ok) return failureOf(response);
  const answer = await contentOf(response);
  const progress = response.status === 202 ? 'under_way' : progressIn(answer.data);
  if (progress === 'under_way') return pending(response, answer, asked);
  return progress === 'failed' ? { status: 'failed', hasRun: true, detail: answer.data } : answer;
}

function pending({ headers }: Response, { data }: Answered, asked: Asked | undefined): Pending {
  const handle = asked && JSON.stringify(asked);
  return { status: 'pending', data, handle, retryAfterMs: retryAfterMs(headers.get('retry-after')) };
}

async function contentOf(response: Response): Promise<Answered> {
  const bytes = Buffer.from(await response.arrayBuffer());
  if (bytes.length === 0) return answered(null, []);
  const contentType = response.headers.get('content-type') ?? '';
  const [type = ''] = contentType.toLowerCase().split(';');
  if (!type || /^text\/|[/+](json|xml|yaml)$|ndjson|jsonl|urlencoded/.test(type.trim())) {
    const isLatin = /charset="?(iso-8859-1|windows-1252)"?$/i.test(contentType);
    return answered(jsonOrText(decodeText(bytes, isLatin ? WESTERN : 'utf-8')), []);
  }
  const files: AnsweredFile[] = [];
  const name = /filename="?([^";]+)/i.exec(response.headers.get('content-disposition') ?? '')?.[1];
  return answered(setAside(files, name, type.trim(), bytes), files);
}

/** A link to another path may be the next record. Only the query is taken, as a server behind a proxy mistakes its own origin. */
function nextInBody(data: unknown, asked: string): string | undefined {
  const link = absolute(nextLinkIn(data), asked);
  const { pathname, search } = new URL(link ?? asked);
  return link && search && pathname === new URL(asked).pathname ? new URL(search, asked).href : undefined;
}

function absolute(link: string | null | undefined, base: string): string | undefined {
  return link && URL.canParse(link, base) ? new URL(link, base).href : undefined;
}
