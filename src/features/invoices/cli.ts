import { readFile } from 'node:fs/promises';
import { basename } from 'node:path';
import type { Command } from 'commander';
import { withBooks } from '../../adapters/cli/common.js';
import type { FeatureCommands } from '../../adapters/cli/program.js';
import { UserError } from '../../core/errors.js';

export default { 'People and books:': [font] } satisfies FeatureCommands;

export function font(program: Command): void {
  program
    .command('font <file>')
    .description('add a TTF, OTF or TTC font to invoices and charts, such as for Chinese')
    .action(async (path: string, _flags: unknown, command: Command) => {
      const base64 = await readFile(path, 'base64').catch(() => {
        throw new UserError(`Cannot read the file ${path}.`);
      });
      await withBooks(command, async (books) => {
        const file = { name: basename(path), media_type: 'application/font-sfnt', base64 };
        const { files } = await books.operate('store_file', file);
        console.log((await books.operate('install_font', { file_id: files?.[0]?.fileId })).text.replaceAll('*', ''));
      });
    });
}
