export default function parse({ way, bytes }: { way: string; bytes?: Uint8Array }) {
  const hoard = [];
  while (way === 'spin');
  while (way === 'hoard') hoard.push(Buffer.alloc(10_000_000, 1));
  if (way === 'flood') return ['x'.repeat(600_000), Buffer.alloc(600_000)];
  if (way === 'rant') throw new Error('x'.repeat(5000));
  if (way === 'throw') throw new TypeError('Not a table.');
  return { length: bytes?.length, path: process.env.PATH };
}
