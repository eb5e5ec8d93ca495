import type { Command } from 'commander';

export function importFile(program: Command): void {
  program.command('import <table> <file>').description('import a CSV or XLSX file into a table');
}
