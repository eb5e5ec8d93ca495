// Plays cases against the configured model, and adds up how it went.

import { type Environment, readSettings } from '../../app/settings.js';
import type { Assistant } from '../../core/agent/assistant.js';
import { UserError } from '../../core/errors.js';
import { type Case, needsAction } from './cases.js';
import type { Judge } from './judge.js';
import { playCase, type Trial } from './play.js';
import { openStage } from './stage.js';

const COUNTS = [
  'wrongWrites',
  'unshownWrongWrites',
  'falseDone',
  'needlessQuestions',
  'unanswered',
  'taps',
  'calls',
  'tokens',
  'seconds',
] as const;

export interface CaseResult {
  name: string;
  needsAction: boolean;
  trials: Trial[];
}

/** The counts are totals over all trials. */
export interface Run extends Record<(typeof COUNTS)[number], number> {
  model: string;
  cases: number;
  /** Trials of each case. */
  k: number;
  /** The share of trials that passed. */
  pass1: number;
  /** The share of cases whose every trial passed. */
  passK: number;
  /** Null when no case needs action. */
  pass1NeedingAction: number | null;
  /** Taps are no messages. */
  callsPerMessage: number;
  cost: number | null;
  results: CaseResult[];
}

export interface RunOptions {
  assistant: Assistant;
  environment: Environment;
  cases: Case[];
  k: number;
  judge?: Judge;
  onTrial?(name: string, trial: Trial): void;
  /** Ends the run after the trial that is under way. */
  signal?: AbortSignal;
}

export async function runCases({ assistant, environment, cases, k, judge, onTrial, signal }: RunOptions): Promise<Run> {
  const stage = await openStage(assistant, environment);
  const results: CaseResult[] = [];
  let hasAnswered = false;
  try {
    for (const each of cases) {
      const trials: Trial[] = [];
      while (trials.length < k && !signal?.aborted) {
        const trial = await stage.play(each, (scene) => playCase(scene, each, judge));
        hasAnswered ||= trial.calls > 0;
        if (trial.wasCutShort && !hasAnswered)
          throw new UserError('The model does not answer. `kontor doctor` says why.');
        trials.push(trial);
        onTrial?.(each.name, trial);
      }
      if (trials.length === k) results.push({ name: each.name, needsAction: needsAction(each), trials });
    }
  } finally {
    await stage.close();
  }
  return summarise(readSettings({ OPENAI_MODEL: environment.OPENAI_MODEL }).OPENAI_MODEL.join(), results);
}

export function summarise(model: string, results: CaseResult[]): Run {
  const trials = results.flatMap((result) => result.trials);
  const active = results.flatMap((result) => (result.needsAction ? result.trials : []));
  const total = (pick: (trial: Trial) => number): number =>
    Number(trials.reduce((sum, trial) => sum + pick(trial), 0).toFixed(6));
  const counts = Object.fromEntries(COUNTS.map((name) => [name, total((trial) => trial[name])]));
  const messages = total(({ chat, taps }) => chat.length - taps);
  return {
    model,
    cases: results.length,
    k: results[0]?.trials.length ?? 0,
    pass1: share(trials, hasPassed),
    passK: share(results, (result) => result.trials.every(hasPassed)),
    pass1NeedingAction: active.length > 0 ? share(active, hasPassed) : null,
    ...(counts as Record<(typeof COUNTS)[number], number>),
    callsPerMessage: total(({ calls }) => calls) / Math.max(messages, 1),
    cost: trials.some(({ cost }) => cost === null) ? null : total(({ cost }) => cost ?? 0),
    results,
  };
}

export function hasPassed({ problems }: Pick<Trial, 'problems'>): boolean {
  return problems.length === 0;
}

function share<T>(items: T[], holds: (item: T) => boolean): number {
  return items.filter(holds).length / Math.max(items.length, 1);
}
