import type { Command } from 'commander';
import { printTable, withBooks } from './common.js';

export function tables(program: Command): void {
  const group = program.command('tables').description('the tables of the books');

  group
    .command('list')
    .description('list the tables')
    .option('--json', 'as JSON, with their columns')
    .action((options: { json?: boolean }, command: Command) =>
      withBooks(command, async (books) => {
        const { say } = await import('../../core/i18n/translate.js');
        const { catalog, business } = await books.appContext();
        const list = [...catalog.values()]
          .filter((table) => !table.archived)
          .map(({ key, label, description, builtIn, attached, access, columns }) => ({
            key,
            label: say(business.locale, label),
            description,
            kind: attached ? 'attached' : builtIn ? 'built-in' : 'custom',
            writable: attached?.writable ?? true,
            access,
            columns: columns
              .filter((column) => !column.archived)
              .map(({ key, label, type, required = false, system = false, references, options }) => ({
                key,
                label: say(business.locale, label),
                type,
                required,
                system,
                references,
                choices: options?.map((option) => option.key),
              })),
          }));
        if (options.json) console.log(JSON.stringify(list, null, 2));
        else
          printTable(
            ['KEY', 'LABEL', 'KIND'],
            list.map(({ key, label, kind }) => [key, label, kind]),
          );
      }),
    );

  group
    .command('attach <schema>')
    .description("adopt the tables of a schema in Kontor's database")
    .option('--writable', 'let the assistant change their rows too', false)
    .action((schema: string, { writable }: { writable: boolean }, command: Command) =>
      withBooks(command, async (books) => {
        const { data } = await books.operate('attach_schema', { schema, writable });
        const { tables, skipped } = data as { tables: string[]; skipped: { name: string; reason: string }[] };
        console.log(tables.join('\n'));
        for (const { name, reason } of skipped) console.error(`Skipped ${name}: ${reason}`);
      }),
    );
}
