import { createProgram } from './program.js';

// A reader such as `head` may go away before all has been written.
process.stdout.on('error', (error: NodeJS.ErrnoException) => process.exit(error.code === 'EPIPE' ? 0 : 1));

try {
  await createProgram().parseAsync();
} catch (error) {
  console.error(error instanceof Error ? error.message || String((error as NodeJS.ErrnoException).code) : error);
  process.exitCode = 1;
}
