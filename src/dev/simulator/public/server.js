// The page's calls to the simulator's routes.

const RECONNECT_MS = 1000;

export async function call(method, path, body, type) {
  const headers = type ? { 'Content-Type': type } : {};
  const response = await fetch(`/simulator/${path}`, { method, body, headers }).catch(() => {
    throw new Error('Kontor is not running, so nothing was sent.');
  });
  if (!response.ok) throw Object.assign(new Error(await response.text()), { status: response.status });
  return response.status === 204 ? undefined : response.json();
}

export function post(chat, { audio, file, ...draft }) {
  const path = `chats/${encodeURIComponent(chat)}`;
  if (!audio && !file) return call('POST', `${path}/messages`, JSON.stringify(draft), 'application/json');
  const query = new URLSearchParams(Object.entries({ ...draft, name: file?.name }).filter(([, value]) => value));
  if (file) return call('POST', `${path}/files?${query}`, file, file.type || 'application/octet-stream');
  // Browsers take some audio files for video, and know no type for others.
  const type = audio.type.replace(/^(video|application)\/(?=ogg|webm|mp4)/, 'audio/') || 'audio/ogg';
  return call('POST', `${path}/audio?${query}`, audio, type);
}

/** Reconnects by itself, because an EventSource gives up for good on any answer but 200. */
export async function stayConnected(handlers) {
  const retry = (error) => {
    handlers.onLost(error);
    setTimeout(stayConnected, RECONNECT_MS, handlers);
  };
  try {
    handlers.onScene(await call('GET', 'scene'));
  } catch (error) {
    return retry(error);
  }
  const events = new EventSource('/simulator/events');
  events.onmessage = ({ data }) => handlers.onEvent(JSON.parse(data));
  events.onerror = () => {
    events.close();
    retry();
  };
}
