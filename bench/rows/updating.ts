// Changing one entry of an archive, and resuming a download near its end.

import { copyFileSync, createWriteStream, writeFileSync } from 'node:fs';
import { admZip, zipwright } from '../libraries';
import type { Row } from '../row';
import { shell } from '../system';
import { boundedMemory, faster } from '../targets';

const ADDED = { name: 'added.txt', data: 'One more entry' };
const TAIL_BYTES = 1000;

const update: Row = {
  name: 'update-zip',
  title: 'Add one small file to a ZIP of the tree',
  usesFiles: true,
  input: (data) => data.zipped(data.tree()),
  contestants: [
    {
      name: 'zipwright',
      prepare({ input, output }) {
        const { updateArchive } = zipwright();
        copyFileSync(input, output);
        return () => updateArchive(output, { add: [ADDED] });
      },
    },
    {
      name: 'adm-zip',
      prepare({ input, output }) {
        const AdmZip = admZip();
        copyFileSync(input, output);
        return () => {
          const archive = new AdmZip(output);
          archive.addFile(ADDED.name, Buffer.from(ADDED.data));
          writeFileSync(output, archive.toBuffer());
        };
      },
    },
  ],
  verify: ({ output }) => void shell('unzip -tq "$1" && unzip -tq "$1" "$2"', output, ADDED.name),
  targets: [faster(undefined, 'adm-zip'), boundedMemory],
};

const resume: Row = {
  name: 'resume-zip',
  title: 'Send the last 1,000 bytes of a stored ZIP of the tree',
  input: (data) => data.tree(),
  contestants: [true, false].map((isRange) => ({
    name: isRange ? 'zipwright' : 'The whole download',
    isBaseline: !isRange,
    async prepare({ input, output }) {
      const { pipeline } = await import('node:stream/promises');
      const { zipSize, zipStream } = zipwright();
      const options = { method: 'store' } as const;
      const start = isRange ? (await zipSize(input, options)) - TAIL_BYTES : undefined;
      return () => pipeline(zipStream(input, { ...options, start }), createWriteStream(output));
    },
  })),
  // The end record's signature.
  verify: ({ output }) => void shell('test "$(tail -c 22 "$1" | head -c 2)" = PK', output),
  targets: [faster(undefined, 'The whole download')],
};

export const updatingRows: Row[] = [update, resume];
