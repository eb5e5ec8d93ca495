// From https://platform.openai.com/docs/pricing, December 2026.
import type { HostedTool } from '../../core/model/types.js';

/** US dollars for a million tokens. */
export interface Price {
  input: number;
  cachedInput?: number;
  /** Input that is written to the prompt cache. */
  cacheWrite?: number;
  output: number;
}

/** `cached` and `cacheWrite` are parts of `input`. */
export interface Tokens {
  input: number;
  cached: number;
  cacheWrite: number;
  output: number;
}

const PRICES: Record<string, Price> = {
  'gpt-6-luna': { input: 0.1, cachedInput: 0.01, cacheWrite: 0.125, output: 0.5 },
  'gpt-6.1-terra': { input: 1, cachedInput: 0.05, cacheWrite: 1.25, output: 5 },
  'gpt-6.1-sol': { input: 2, cachedInput: 0.1, cacheWrite: 2.5, output: 10 },
  'gpt-6.2-sol': { input: 2, cachedInput: 0.1, cacheWrite: 2.5, output: 10 },
  'gpt-6.3-astra': { input: 8, cachedInput: 0.4, cacheWrite: 10, output: 40 },
  'text-embedding-3-small': { input: 0.02, output: 0 },
  'text-embedding-3-large': { input: 0.13, output: 0 },
  // All output is counted as audio. The input's price is an estimate.
  'gpt-audio-1.5': { input: 2.5, output: 64 },
  // For a million characters.
  'tts-1': { input: 15, output: 0 },
  'tts-1-hd': { input: 30, output: 0 },
};

/** The prices above rise for a call with more input than this. */
const LONG_INPUT_TOKENS = 272_000;

const PRICES_PER_MINUTE: Record<string, number> = { 'whisper-1': 0.006, 'gpt-transcribe': 0.0045 };

/** In US dollars, on top of the tokens. Those of a container and of a picture are estimates, so that budgets hold. */
export const PRICES_PER_CALL: Record<HostedTool['type'], number> = {
  web_search: 0.01,
  file_search: 0.0025,
  code_interpreter: 0.03,
  image_generation: 0.07,
};

/** In US dollars. Null when the model's price is unknown. */
export function costOfTokens(model: string, tokens: Tokens, ownPrices: Record<string, Price> = {}): number | null {
  const own = lookUp(ownPrices, model);
  const price = own ?? lookUp(PRICES, model);
  if (!price) return null;
  const input =
    Math.max(0, tokens.input - tokens.cached - tokens.cacheWrite) * price.input +
    tokens.cached * (price.cachedInput ?? price.input) +
    tokens.cacheWrite * (price.cacheWrite ?? price.input);
  const output = tokens.output * price.output;
  return (!own && tokens.input > LONG_INPUT_TOKENS ? input * 2 + output * 1.5 : input + output) / 1e6;
}

/** In US dollars. Null when the model's price is unknown. */
export function costOfAudio(model: string, seconds: number): number | null {
  const price = lookUp(PRICES_PER_MINUTE, model);
  return price === undefined ? null : (price * seconds) / 60;
}

/** A dated snapshot costs what its model costs. */
function lookUp<T>(prices: Record<string, T>, model: string): T | undefined {
  return prices[model] ?? prices[model.replace(/-\d{4}-\d\d-\d\d$/, '')];
}
