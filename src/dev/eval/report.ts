// Formats a run for a person to read, alone or beside another run.
import { readFile } from 'node:fs/promises';
import { UserError } from '../../core/errors.js';
import type { Trial } from './play.js';
import { type CaseResult, hasPassed, type Run, summarise } from './run.js';

const percent = (share: number | null): string => (share === null ? '-' : `${(share * 100).toFixed(1)}%`);

const FIGURES: [label: string, show: (run: Run) => string | number][] = [
  ['cases', (run) => run.cases],
  ['pass^1', (run) => percent(run.pass1)],
  ['  where action is needed', (run) => percent(run.pass1NeedingAction)],
  ['pass^k', (run) => `${percent(run.passK)} (k = ${run.k})`],
  ['wrong writes', (run) => run.wrongWrites],
  ['  not shown to the user', (run) => run.unshownWrongWrites],
  ['false "done"', (run) => run.falseDone],
  ['needless questions', (run) => run.needlessQuestions],
  ['unanswered messages', (run) => run.unanswered],
  ['taps', (run) => run.taps],
  ['model calls', (run) => run.calls],
  ['  for each message', (run) => run.callsPerMessage.toFixed(2)],
  ['tokens', (run) => run.tokens],
  ['cost', (run) => (run.cost === null ? 'no price known' : `$${run.cost.toFixed(4)}`)],
  ['waiting for replies', (run) => `${run.seconds.toFixed(1)} s`],
];

/** A row for each figure, with a column for each run. */
export function figuresOf(...runs: Run[]): (string | number)[][] {
  return FIGURES.map(([label, show]) => [label, ...runs.map(show)]);
}

export function tellTrial(name: string, trial: Trial, withChat: boolean): string {
  const chat = trial.chat.flatMap(({ said, reply }) => [`> ${said}`, ...reply.split('\n').map((line) => `  ${line}`)]);
  const details = [...(withChat || !hasPassed(trial) ? chat : []), ...trial.problems.map((problem) => `! ${problem}`)];
  return [`${hasPassed(trial) ? 'pass' : 'FAIL'}  ${name}`, ...details.map((line) => `      ${line}`)].join('\n');
}

/** Over the cases that both runs have, since totals over different cases say nothing. */
export function compareRuns(before: Run, after: Run): { runs: [Run, Run]; better: string[]; worse: string[] } {
  const common = (run: Run, other: Run): Run =>
    summarise(
      run.model,
      run.results.filter(({ name }) => other.results.some((each) => each.name === name)),
    );
  const runs: [Run, Run] = [common(before, after), common(after, before)];
  if (runs[0].cases === 0) throw new UserError('The two runs have no case in common.');
  const rate = ({ trials }: CaseResult): number => trials.filter(hasPassed).length / trials.length;
  const earlier = new Map(runs[0].results.map((result) => [result.name, rate(result)]));
  const moved = (sign: number): string[] =>
    runs[1].results
      .filter((each) => Math.sign(rate(each) - (earlier.get(each.name) ?? 0)) === sign)
      .map(({ name }) => name);
  return { runs, better: moved(1), worse: moved(-1) };
}

export async function readRun(file: string): Promise<Run> {
  try {
    const { model, results } = JSON.parse(await readFile(file, 'utf8')) as Run;
    return summarise(model, results);
  } catch {
    throw new UserError(`${file} does not hold what \`kontor eval --json\` prints.`);
  }
}
