// Work on data that is in memory before the clock starts.

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { requireOurs, zipwright, zipwrightDelta, zlib } from '../libraries';
import type { Library, Row } from '../row';
import { decompressesTo, filesUnder, shell } from '../system';
import { faster, fasterAndAsSmall, smaller } from '../targets';

const CRC_PASSES = 10;

function buffersIn(folder: string): Buffer[] {
  return filesUnder(folder).map((name) => readFileSync(join(folder, name)));
}

function expect(holds: boolean): void {
  if (!holds) throw new Error('the output is wrong');
}

/** `load` gives the function to time. What that returns is written out after the clock has stopped. */
function inMemory<Input>(
  name: string,
  read: (path: string) => Input,
  load: () => (input: Input) => Uint8Array[],
): Library {
  return {
    name,
    prepare({ input, output }) {
      const [run, loaded] = [load(), read(input)];
      return () => {
        const pieces = run(loaded);
        return () => writeFileSync(output, Buffer.concat(pieces));
      };
    },
  };
}

function gzipEach(name: string, load: () => (bytes: Buffer) => Buffer): Library {
  return inMemory(name, buffersIn, () => {
    const gzip = load();
    return (buffers) => buffers.map((bytes) => gzip(bytes));
  });
}

function summing(name: string, load: () => (bytes: Buffer) => number): Library {
  const read = (path: string): Buffer => readFileSync(path);
  return inMemory(name, read, () => {
    const crc32 = load();
    return (bytes) => [Buffer.from(Uint32Array.from({ length: CRC_PASSES }, () => crc32(bytes)).buffer)];
  });
}

function timesIn(path: string): BigInt64Array {
  return new BigInt64Array(new Uint8Array(readFileSync(path)).buffer);
}

function deltaRow(level: 'fastest' | 'optimal', targets: Row['targets']): Row {
  const ours = inMemory('zipwright', timesIn, () => {
    const { deltaCodec } = zipwrightDelta();
    return (times) => [deltaCodec.encode(times, { level })];
  });
  const gzip = inMemory('node:zlib gzip', timesIn, () => {
    const { gzipSync } = zlib();
    return (times) => [gzipSync(times)];
  });
  return {
    name: `delta-${level}`,
    title: `A million timestamps, '${level}'`,
    input: (data) => data.timestamps(),
    contestants: [ours, { ...gzip, verify: ({ input, output }) => decompressesTo('gzip', output, input) }],
    verify({ input, output }) {
      const times = zipwrightDelta().deltaCodec.decode<BigInt64Array>(readFileSync(output));
      expect(readFileSync(input).equals(new Uint8Array(times.buffer)));
    },
    targets,
  };
}

function loading(name: string, load: (name: string) => unknown): Library {
  return {
    name,
    prepare:
      ({ output }) =>
      () => {
        const exported = load(name);
        return () => writeFileSync(output, typeof exported);
      },
  };
}

export const memoryRows: Row[] = [
  {
    name: 'buffers',
    title: 'Gzip buffers of 0.5 to 64 KB',
    input: (data) => data.smallFiles(),
    contestants: [
      gzipEach('zipwright', () => {
        const { compressSync } = zipwright();
        return (bytes) => compressSync(bytes, { format: 'gzip' });
      }),
      gzipEach('zlib.gzipSync', () => zlib().gzipSync),
    ],
    verify({ input, output }) {
      writeFileSync(`${output}.expected`, Buffer.concat(buffersIn(input)));
      decompressesTo('gzip', output, `${output}.expected`);
    },
    targets: [fasterAndAsSmall(1.5, 'zlib.gzipSync')],
  },
  {
    name: 'crc32',
    title: `CRC-32 of 120 MB, ${CRC_PASSES} times`,
    input: (data) => data.file(),
    contestants: [
      summing('zipwright', () => zipwright().crc32),
      summing('node:zlib', () => zlib().crc32),
      summing('@node-rs/crc32', () => (require('@node-rs/crc32') as typeof import('@node-rs/crc32')).crc32),
    ],
    // A gzip file ends with the CRC-32 and the size.
    verify: ({ output }, data) =>
      shell('tail -c 8 "$1" | cmp -n 4 - "$2" >&2', data.compressed('gzip', data.file()), output),
    targets: [faster(1, 'node:zlib'), faster(undefined, '@node-rs/crc32')],
  },
  deltaRow('fastest', [faster(3, 'node:zlib gzip')]),
  deltaRow('optimal', [smaller(4, 'node:zlib gzip')]),
  {
    name: 'require',
    title: 'require() the package',
    rounds: 21,
    input: () => '',
    contestants: [loading('zipwright', requireOurs), loading('adm-zip', require)],
    verify: ({ output }) => expect(readFileSync(output, 'utf8') !== 'undefined'),
    targets: [faster(1, 'adm-zip')],
  },
];
