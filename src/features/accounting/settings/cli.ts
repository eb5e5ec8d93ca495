import { type Command, InvalidArgumentError, Option } from 'commander';
import { withBooks } from '../../../adapters/cli/common.js';
import { CHARTS, TAX_BASES } from './settings.js';

interface Options {
  salesBasis?: string;
  purchasesBasis?: string;
  chart?: string;
  datevAdviser?: number;
  datevClient?: number;
  account?: object[];
  json?: boolean;
}

export function accounting(program: Command): void {
  program
    .command('accounting')
    .description('show or change the tax basis and the chart of accounts')
    .addOption(new Option('--sales-basis <basis>', 'what the tax on sales follows').choices(TAX_BASES))
    .addOption(new Option('--purchases-basis <basis>', 'what the tax on purchases follows').choices(TAX_BASES))
    .addOption(new Option('--chart <chart>', 'the chart of accounts for DATEV').choices(CHARTS))
    .option('--datev-adviser <number>', "the adviser's number at DATEV", Number)
    .option('--datev-client <number>', "the business's client number there", Number)
    .option('--account <key=value>', "an account's number or name, or default; may be repeated", addAccount)
    .option('--json', 'print the settings as JSON')
    .action(({ json, ...options }: Options, command: Command) =>
      withBooks(command, async (books) => {
        const { data, text } =
          Object.keys(options).length === 0
            ? await books.operate('show_accounting_settings', {})
            : await books.operate('set_accounting_settings', {
                sales_basis: options.salesBasis,
                purchases_basis: options.purchasesBasis,
                chart: options.chart,
                datev_adviser: options.datevAdviser,
                datev_client: options.datevClient,
                accounts: options.account,
              });
        console.log(json ? JSON.stringify(data, null, 2) : text.replaceAll('*', ''));
      }),
    );
}

function addAccount(text: string, earlier: object[] = []): object[] {
  const [, key, value] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  if (!key || !value) throw new InvalidArgumentError("Give an account's key, = and a number, a name or default.");
  const change =
    value === 'default' ? { name: value, number: value } : { [/^\d/.test(value) ? 'number' : 'name']: value };
  return [...earlier, { key, ...change }];
}
