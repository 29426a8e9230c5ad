// Deflate from memory to memory on one core, in processor time. Each contestant reports the figures
// "LABEL, ms" and "LABEL, bytes" for each case.

import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipwright, zlib } from '../libraries';
import type { Figures, Library } from '../row';
import { shell } from '../system';

export interface Case {
  label: string;
  file: string;
  level: number;
}

export interface Plan {
  cases(input: string): Case[];
  /** The shortest time of so many counts. */
  passes: number;
}

// Their commands would add the time of starting and of reading files, so the libraries are called in process.
const TIME_C_LIBRARY = `
import json, sys, time
from ctypes import *

def libdeflate(level):
    library = CDLL('libdeflate.so.0')
    library.libdeflate_alloc_compressor.restype = c_void_p
    compress = library.libdeflate_deflate_compress
    compress.argtypes = [c_void_p, c_char_p, c_size_t, c_char_p, c_size_t]
    compressor = library.libdeflate_alloc_compressor(level)
    return lambda plain, room: compress(compressor, plain, len(plain), room, len(room))

class IsalStream(Structure):
    _fields_ = [('next_in', c_char_p), ('avail_in', c_uint32), ('total_in', c_uint32),
                ('next_out', c_void_p), ('avail_out', c_uint32), ('total_out', c_uint32),
                ('hufftables', c_void_p), ('level', c_uint32), ('level_buf_size', c_uint32),
                ('level_buf', c_void_p), ('end_of_stream', c_uint16), ('rest', c_char * 2 ** 18)]

def igzip(level):
    library = CDLL('libisal.so.2')
    # The sizes that ISA-L recommends for each level.
    stream, memory = IsalStream(), create_string_buffer([0, 282624, 331776, 348160][level])
    def compress(plain, room):
        library.isal_deflate_init(byref(stream))
        stream.next_in, stream.avail_in = plain, len(plain)
        stream.next_out, stream.avail_out = addressof(room), len(room)
        stream.level, stream.level_buf, stream.level_buf_size = level, addressof(memory), len(memory)
        stream.end_of_stream = 1
        assert library.isal_deflate(byref(stream)) == 0 and stream.avail_in == 0
        return stream.total_out
    return compress

figures = {}
for case in json.loads(sys.argv[2]):
    compress = globals()[sys.argv[1]](case['level'])
    plain = open(case['file'], 'rb').read()
    room = create_string_buffer(2 * len(plain))
    times = []
    for _ in range(int(sys.argv[3])):
        start = time.process_time()
        figures[case['label'] + ', bytes'] = compress(plain, room)
        times.append(time.process_time() - start)
    figures[case['label'] + ', ms'] = 1000 * min(times)
print(json.dumps(figures))
`;

function processorMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

function inNode(name: string, plan: Plan, load: () => (plain: Buffer, level: number) => Buffer): Library {
  return {
    name,
    prepare({ input, output }) {
      const deflate = load();
      return () => {
        const figures: Figures = {};
        mkdirSync(output);
        for (const { label, file, level } of plan.cases(input)) {
          const plain = readFileSync(file);
          const times = Array.from({ length: plan.passes }, (_, pass) => {
            const start = processorMs();
            const compressed = deflate(plain, level);
            const time = processorMs() - start;
            if (pass === 0) writeFileSync(join(output, label), compressed);
            figures[`${label}, bytes`] = compressed.length;
            return time;
          });
          figures[`${label}, ms`] = Math.min(...times);
        }
        return () => figures;
      };
    },
  };
}

export const ourDeflate = (plan: Plan): Library =>
  inNode('zipwright', plan, () => {
    const { compressSync } = zipwright();
    return (plain, level) => compressSync(plain, { format: 'deflate', level, threads: 1 });
  });

export const zlibDeflate = (plan: Plan): Library =>
  inNode('node:zlib', plan, () => {
    const { deflateRawSync } = zlib();
    return (plain, level) => deflateRawSync(plain, { level });
  });

export function cLibraryDeflate(name: 'libdeflate' | 'igzip', { cases, passes }: Plan): Library {
  return {
    name,
    prepare:
      ({ input }) =>
      () => {
        const printed = shell(
          'python3 -c "$@"',
          TIME_C_LIBRARY,
          name,
          JSON.stringify(cases(input)),
          `${passes}`,
        );
        return () => JSON.parse(printed) as Figures;
      },
    // It only measures, and leaves no output.
    verify() {},
  };
}

export function checkDeflated(cases: Case[], output: string): void {
  for (const { label, file } of cases) {
    const plain = zlib().inflateRawSync(readFileSync(join(output, label)));
    if (!plain.equals(readFileSync(file))) throw new Error(`${label} came back changed`);
  }
}
