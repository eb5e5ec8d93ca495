// What a check says, and how it is printed.
import { GraphError } from '../../core/messaging/graph.js';

export interface Finding {
  /** Only a failure makes the doctor exit non-zero. */
  level: 'ok' | 'warning' | 'failure' | 'skipped';
  text: string;
  fix?: string;
  /** The fix, where Kontor can apply it. Resolves to a sentence on what it did. */
  repair?: () => Promise<string>;
}

export type Print = (line: string) => void;

const MARKS = { ok: '✓', warning: '!', failure: '✗', skipped: '-' };

export const ok = (text: string): Finding => ({ level: 'ok', text });
export const skipped = (text: string): Finding => ({ level: 'skipped', text });

export function warning(text: string, fix: string, repair?: Finding['repair']): Finding {
  return { level: 'warning', text, fix, repair };
}

export function failure(text: string, fix: string, repair?: Finding['repair']): Finding {
  return { level: 'failure', text, fix, repair };
}

/** For a refusal or an outage that the check has no better words for. */
export function metaFailure(error: unknown): Finding {
  if (!(error instanceof GraphError)) throw error;
  const [, text = error.message, advice] = /^(.+?\.) (.+)$/.exec(error.message) ?? [];
  if (error.remedy === 'retry' || error.remedy === 'slow_down')
    return failure(error.message, "Check this machine's connection and GRAPH_API_URL, and try again in a minute.");
  return failure(text, advice ?? 'Check GRAPH_API_URL.');
}

export function show(print: Print, name: string, { level, text, fix }: Finding): void {
  // Some of it is worded by Meta, and must not reach the terminal as control codes.
  const plain = (words: string): string => words.replace(/\p{Cc}+/gu, ' ');
  print(`${MARKS[level]} ${name}: ${plain(text)}`);
  if (fix) print(`    Fix: ${plain(fix)}`);
}

/** Runs a check, repairs what it finds, and checks again, since Meta may accept a change that has no effect. */
export async function mend(check: () => Promise<Finding>): Promise<Finding> {
  const found = await check();
  if (!found.repair) return found;
  try {
    const done = await found.repair();
    const after = await check();
    return { ...after, text: `${done} ${after.text}` };
  } catch (error) {
    const { text, fix } = metaFailure(error);
    return { level: 'failure', text: `${found.text} That could not be mended. ${text}`, fix };
  }
}
