// Compiles assistants in a strict project that has installed Kontor and nothing else.
import assert from 'node:assert/strict';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ROOT, run, writeFiles } from './run.js';

const COMPILER_OPTIONS = { strict: true, noEmit: true, skipLibCheck: false, target: 'ES2023', module: 'NodeNext' };

/** A part of the example, a wrong use to put in its place, and what the compiler then says. */
const MISTAKES: [right: string, wrong: string, error: RegExp][] = [
  ["risk: 'write'", "risk: 'harmless'", /'"harmless"' is not assignable/],
  ['(ctx, { item })', '(ctx, { item, colour })', /'colour' does not exist/],
  [
    "recordNamed(ctx, 'item', item)",
    "recordNamed(ctx, 'item', ctx.gateway.nickname)",
    /'nickname' does not exist on type 'Gateway'/,
  ],
  ['row, { borrower, due })', 'row, await ctx.tx.unicorn.findFirst())', /'unicorn' does not exist/],
];

export async function tryDeclarations(project: string): Promise<void> {
  const example = await readFile(join(ROOT, 'examples/equipment-loans/assistant.ts'), 'utf8');
  const released = await readFile(join(ROOT, 'test/compatibility/released-assistant.ts'), 'utf8');
  await compile(project, { 'example.mts': example, 'released.mts': released });

  const mistaken = MISTAKES.reduce((text, [right, wrong]) => text.replace(right, wrong), example);
  await assert.rejects(compile(project, { 'mistaken.mts': mistaken }), ({ message }: Error) => {
    for (const [, , error] of MISTAKES) assert.match(message, error);
    return true;
  });
}

async function compile(project: string, sources: Record<string, string>): Promise<void> {
  const config = JSON.stringify({ compilerOptions: COMPILER_OPTIONS, files: Object.keys(sources) });
  await writeFiles(project, Object.entries({ ...sources, 'tsconfig.json': config }));
  await run(process.execPath, [join(ROOT, 'node_modules/typescript/bin/tsc')], { cwd: project });
}
