import { Readable } from 'node:stream';
import * as zipwright from 'zipwright';
import { useEveryPart } from '../../every-part';

/** Unzips the request, and answers with a ZIP of the same files in capitals. */
export async function POST(request) {
  await useEveryPart(zipwright);
  const reader = await zipwright.openZip(Buffer.from(await request.arrayBuffer()));
  const entries = await Promise.all(
    reader.entries.map(async (entry) => ({
      name: entry.name,
      data: String(await reader.read(entry)).toUpperCase(),
    })),
  );
  await reader.close();
  return new Response(Readable.toWeb(zipwright.zipStream(entries)));
}
