// What the settings say about the model's server.
import type { Settings } from './settings.js';

const OPENAI = 'openai.com';

export function modelApi(settings: Settings): 'responses' | 'chat' {
  return settings.OPENAI_API ?? (usesOpenAi(settings) ? 'responses' : 'chat');
}

export function usesOpenAi(settings: Settings): boolean {
  return hostOf(settings.OPENAI_BASE_URL) === OPENAI;
}

export function hostOf(url: string | undefined): string {
  const host = url ? new URL(url).hostname : OPENAI;
  return host.endsWith(`.${OPENAI}`) ? OPENAI : host;
}
