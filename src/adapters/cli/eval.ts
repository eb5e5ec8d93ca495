import type { Command } from 'commander';
import { UserError } from '../../core/errors.js';
import { givenSettings, loadAssistant, printTable } from './common.js';

interface Options {
  json?: boolean;
  repeat: string;
  only?: string[];
  sample?: string;
  judge?: string;
  chat?: boolean;
}

export function evaluate(program: Command): void {
  const command = program
    .command('eval')
    .description('grade the configured model on conversations, in a scratch database')
    .argument('[cases...]', 'case files or folders (default: those that come with Kontor)')
    .option('--json', 'print the whole run as JSON')
    .option('--repeat <k>', 'how often each case is played', '1')
    .option('--only <words...>', 'only cases whose name contains one of these')
    .option('--sample <n>', 'only so many of those, evenly spread and always the same')
    .option('--judge <model>', 'have this model read the replies for a false "done" too')
    .option('--chat', 'show the conversations that pass too')
    .action(run);
  command
    .command('compare')
    .description('set two runs side by side')
    .argument('<before>', 'what `kontor eval --json` printed')
    .argument('<after>')
    .action(compare);
}

async function run(paths: string[], options: Options): Promise<void> {
  const k = countIn('--repeat', options.repeat);
  const size = options.sample === undefined ? Infinity : countIn('--sample', options.sample);
  const environment = await givenSettings();
  if (!environment.OPENAI_API_KEY && !environment.OPENAI_BASE_URL)
    throw new UserError('There is no model to grade. Set OPENAI_API_KEY or OPENAI_BASE_URL.');
  if (environment.ASSISTANT?.trim() && paths.length === 0)
    throw new UserError('The cases that come with Kontor are about bookkeeping. Name a case file for your ASSISTANT.');
  const [{ loadCases, sampleOf }, { runCases }, { figuresOf, tellTrial }, { judgeWith }] = await Promise.all([
    import('../../dev/eval/cases.js'),
    import('../../dev/eval/run.js'),
    import('../../dev/eval/report.js'),
    import('../../dev/eval/judge.js'),
  ]);
  const cases = (await loadCases(paths)).filter(
    ({ name }) => options.only?.some((word) => name.includes(word)) ?? true,
  );
  if (cases.length === 0) throw new UserError(options.only ? 'No case has that in its name.' : 'No case was found.');

  // What has been paid for is reported even so. Death by a signal would leave the scratch database behind.
  const interrupt = new AbortController();
  process.on('SIGINT', () => {
    if (interrupt.signal.aborted) process.exit(130);
    console.error('Stopping after this case. Press Ctrl-C again to stop now.');
    interrupt.abort();
  });
  process.on('SIGTERM', () => process.exit(143)).on('SIGHUP', () => process.exit(129));
  const result = await runCases({
    assistant: await loadAssistant(),
    environment,
    cases: sampleOf(cases, size),
    k,
    judge: options.judge ? judgeWith(options.judge, environment) : undefined,
    signal: interrupt.signal,
    onTrial: (name, trial) => console.error(tellTrial(name, trial, options.chat ?? false)),
  });
  if (options.json) console.log(JSON.stringify(result, null, 2));
  else printTable(['model', result.model], figuresOf(result));
  if (interrupt.signal.aborted) process.exitCode = 130;
}

function countIn(option: string, text: string): number {
  const count = Number(text);
  if (!Number.isInteger(count) || count < 1) throw new UserError(`${option} takes a whole number from 1.`);
  return count;
}

async function compare(before: string, after: string): Promise<void> {
  const { compareRuns, figuresOf, readRun } = await import('../../dev/eval/report.js');
  const { runs, better, worse } = compareRuns(await readRun(before), await readRun(after));
  printTable(['model', ...runs.map(({ model }) => model)], figuresOf(...runs));
  for (const name of better) console.log(`better: ${name}`);
  for (const name of worse) console.log(`worse:  ${name}`);
}
