import { readdirSync, statSync } from 'node:fs';
import fs from 'node:fs/promises';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';

/** Until the test ends, every disk reports `free()` megabytes of 1,000 as free. */
export function pretendFree(free: () => number) {
  const spy = vi.spyOn(fs, 'statfs').mockImplementation(async () => ({ bsize: 1, blocks: 1e9, bavail: free() * 1e6 }));
  onTestFinished(() => spy.mockRestore());
}

export function megabytesIn(folder: string) {
  const entries = readdirSync(folder, { recursive: true }).map((name) => statSync(join(folder, name)));
  return entries.reduce((sum, entry) => sum + (entry.isFile() ? entry.size : 0), 0) / 1e6;
}
