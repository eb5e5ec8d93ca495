// https://developers.facebook.com/docs/whatsapp/cloud-api/reference/media
import { createHash } from 'node:crypto';
import { GraphError, MediaError } from '../../core/messaging/graph.js';
import type { Media } from '../../core/messaging/types.js';
import { type Answer, type Exchange, toGraphError } from './http.js';
import { asInteger, asText, readObject } from './json.js';

const MEDIA_HOSTS = /\.(fbsbx\.com|fbcdn\.net|whatsapp\.net)$/;
const MAX_REDIRECTS = 3;

interface Download {
  exchange: Exchange;
  /** Where the Graph API describes the file. */
  url: URL;
  media: Media;
  maxBytes: number;
  timeoutMs: number;
}

/** Every download carries the token, so it goes to the Graph API's own origin or to Meta's media hosts only. */
export function isMediaUrl(url: URL, graphUrl: URL): boolean {
  if (url.username || url.password) return false;
  return url.origin === graphUrl.origin || (url.protocol === 'https:' && !url.port && MEDIA_HOSTS.test(url.hostname));
}

export async function downloadMedia(download: Download): Promise<Buffer> {
  // A file's URL lasts five minutes, so a 404 earns one fresh URL.
  const bytes = (await attempt(download)) ?? (await attempt(download));
  if (!bytes) throw new MediaError('Meta no longer has the file.', 'unavailable');
  return bytes;
}

async function attempt(download: Download): Promise<Buffer | undefined> {
  const { exchange, url, media, maxBytes, timeoutMs } = download;
  const description = await exchange({ url, timeoutMs });
  if (description.status !== 200) throw toDownloadError(description);
  const file = readObject(description.body);
  if ((asInteger(file.file_size) ?? 0) > maxBytes) {
    throw new MediaError(`The file is over ${maxBytes} bytes.`, 'too_large');
  }

  const answer = await fetchFile(download, asText(file.url));
  if (answer.status === 404) return undefined;
  if (answer.status !== 200) throw toDownloadError(answer);
  if (!isIntact(answer, [asText(file.sha256), media.sha256], asText(file.mime_type) ?? media.mimeType)) {
    throw new GraphError('Meta answered with something other than the file it described.', 'retry');
  }
  return answer.body;
}

async function fetchFile({ exchange, url: graphUrl, maxBytes, timeoutMs }: Download, start?: string): Promise<Answer> {
  let location = start;
  let url = graphUrl;
  for (let hop = 0; hop <= MAX_REDIRECTS && location && URL.canParse(location, url.href); hop++) {
    url = new URL(location, url);
    if (!isMediaUrl(url, graphUrl))
      throw new MediaError(`${url.host} is not one of Meta's media hosts.`, 'unavailable');
    const answer = await exchange({ url, maxBytes, timeoutMs });
    if (answer.status < 300 || answer.status >= 400) return answer;
    location = answer.location;
  }
  throw new MediaError('Meta gave no usable address for the file.', 'unavailable');
}

/** The webhook gives the hash in base64 and the Graph API in hex. With neither, at least an error page is caught. */
function isIntact(answer: Answer, hashes: (string | undefined)[], mimeType = ''): boolean {
  const expected = hashes
    .map((hash = '') => Buffer.from(hash, hash.length === 64 ? 'hex' : 'base64'))
    .filter((hash) => hash.length === 32);
  if (expected.length === 0) return mimeType.startsWith('text/html') || !answer.contentType?.startsWith('text/html');
  const actual = createHash('sha256').update(answer.body).digest();
  return expected.some((hash) => hash.equals(actual));
}

function toDownloadError(answer: Answer): Error {
  const error = toGraphError(answer);
  return error.remedy === 'give_up' ? new MediaError(error.message, 'unavailable') : error;
}
