import { type Command, InvalidArgumentError } from 'commander';
import { UserError } from '../../core/errors.js';
import { withBooks } from './common.js';

interface Options {
  template: string;
  language: string;
  param?: string[];
}

function like(pattern: RegExp, example: string): (typed: string) => string {
  return (typed) => {
    if (!pattern.test(typed)) throw new InvalidArgumentError(`Write it as Meta does, such as ${example}.`);
    return typed;
  };
}

export function send(program: Command): void {
  program
    .command('send <phone>')
    .description('send an approved template to a user; it also reaches them outside the 24-hour window')
    .requiredOption('--template <name>', "the template's name", like(/^[a-z0-9_]+$/, 'hello_world'))
    .option('--language <code>', "the template's language", like(/^[a-z]{2,3}(_[A-Z]{2,3})?$/, 'en_US'), 'en_US')
    .option('--param <value...>', 'its parameters in order, or each as name=value')
    .action((typed: string, { template, language, param = [] }: Options, command: Command) =>
      withBooks(command, async ({ appContext, operate }, settings) => {
        const { connectedToMeta } = (await appContext()).business;
        if (!connectedToMeta && !settings.WHATSAPP_API_TOKEN)
          throw new UserError("Meta approves templates and the simulator has none, so this needs Meta's settings.");
        const pairs = param.map((each) => /^([a-z_]+)=(.*)$/s.exec(each)?.slice(1));
        const parameters =
          pairs.length > 0 && pairs.every((pair) => pair !== undefined) ? Object.fromEntries(pairs) : param;
        await operate('send_message', { user: typed, template: { name: template, language, parameters } });
        console.log('Queued. A running worker sends it.');
      }),
    );
}
