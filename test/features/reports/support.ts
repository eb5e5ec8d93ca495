import { strFromU8, unzipSync } from 'fflate';
import readWorkbook from 'read-excel-file/node';

/** Each sheet's rows by its name, as another program reads them. */
export async function sheetsOf(bytes: Uint8Array) {
  const sheets = await readWorkbook(Buffer.from(bytes), { trim: false });
  return Object.fromEntries(sheets.map(({ sheet, data }) => [sheet, data]));
}

export function partOf(bytes: Uint8Array, name: string) {
  return strFromU8(unzipSync(bytes)[name]);
}

export async function bytesOf(stream: AsyncIterable<string | Uint8Array>) {
  const pieces = [];
  for await (const piece of stream) pieces.push(Buffer.from(piece));
  return Buffer.concat(pieces);
}
