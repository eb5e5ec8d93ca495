import fs from 'node:fs/promises';

export const MB = 1_000_000;

/** The size of the disk that holds `path`, and what a user without root's rights can still write to it, in bytes. */
export async function diskSpace(path: string): Promise<{ free: number; total: number }> {
  const { bavail, blocks, bsize } = await fs.statfs(path);
  return { free: bavail * bsize, total: blocks * bsize };
}
