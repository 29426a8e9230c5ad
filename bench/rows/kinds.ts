// Deflate at level 6 on one core, over many kinds of data.

import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Data } from '../data';
import { zipwright, zlib } from '../libraries';
import { type Figures, type Library, MB, type Row, type Target } from '../row';
import { shell } from '../system';

const SIZE = 3 * MB;
const PASSES = 3;
const SIZE_LIMIT_PERCENT = 3;
const MEAN_SPEEDUP = 1.3;

// Its command would add the time of starting and of reading files, so the library is called in process.
const TIME_LIBDEFLATE = `
import ctypes, json, os, sys, time
library = ctypes.CDLL('libdeflate.so.0')
library.libdeflate_alloc_compressor.restype = ctypes.c_void_p
compress = library.libdeflate_deflate_compress
compress.argtypes = [ctypes.c_void_p, ctypes.c_char_p, ctypes.c_size_t, ctypes.c_char_p, ctypes.c_size_t]
compressor = library.libdeflate_alloc_compressor(6)
room = ctypes.create_string_buffer(${2 * SIZE})
figures = {}
for kind in os.listdir(sys.argv[1]):
    plain = open(os.path.join(sys.argv[1], kind), 'rb').read()
    times = []
    for _ in range(${PASSES}):
        start = time.process_time()
        figures[kind + ', bytes'] = compress(compressor, plain, len(plain), room, len(room))
        times.append(time.process_time() - start)
    figures[kind + ', ms'] = 1000 * min(times)
print(json.dumps(figures))
`;

function processorMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

function kindsIn(data: Data): string {
  return data.made('kinds', (folder) => {
    const { KINDS } = require('../kinds') as typeof import('../kinds');
    mkdirSync(folder);
    for (const [kind, make] of Object.entries(KINDS)) writeFileSync(join(folder, kind), make(SIZE));
  });
}

/** Its figures are each kind's size and its shortest processor time. */
function deflating(name: string, passes: number, load: () => (plain: Buffer) => Buffer): Library {
  return {
    name,
    prepare({ input, output }) {
      const deflate = load();
      const kinds = readdirSync(input).map((kind) => ({ kind, plain: readFileSync(join(input, kind)) }));
      return () => {
        const figures: Figures = {};
        mkdirSync(output);
        for (const { kind, plain } of kinds) {
          const times = Array.from({ length: passes }, (_, pass) => {
            const start = processorMs();
            const compressed = deflate(plain);
            const time = processorMs() - start;
            if (pass === 0) writeFileSync(join(output, kind), compressed);
            figures[`${kind}, bytes`] = compressed.length;
            return time;
          });
          figures[`${kind}, ms`] = Math.min(...times);
        }
        return () => figures;
      };
    },
  };
}

const libdeflate: Library = {
  name: 'libdeflate',
  prepare:
    ({ input }) =>
    () => {
      const figures = JSON.parse(shell('python3 -c "$@"', TIME_LIBDEFLATE, input)) as Figures;
      return () => figures;
    },
  // It only measures, and leaves no output.
  verify() {},
};

const signed = (percent: number): string => `${percent > 0 ? '+' : ''}${percent.toFixed(1)}%`;

const eachKind: Target = (ours, results) => {
  const figure = (name: string, label: string): number =>
    results.find((result) => result.name === name)?.figures[label] ?? Number.NaN;
  const labels = Object.keys(ours.figures).filter((label) => label.endsWith(', ms'));
  const kinds = labels.map((label) => {
    const kind = label.replace(/, ms$/, '');
    const larger = (name: string): number =>
      100 * (figure(name, `${kind}, bytes`) / figure('node:zlib', `${kind}, bytes`) - 1);
    const speedup = figure('libdeflate', label) / figure(ours.name, label);
    return { kind, speedup, percent: larger(ours.name), peerPercent: larger('libdeflate') };
  });
  const mean = Math.exp(kinds.reduce((sum, { speedup }) => sum + Math.log(speedup), 0) / kinds.length);
  const slowest = Math.min(...kinds.map(({ speedup }) => speedup));
  return [
    {
      target: `${MEAN_SPEEDUP}x libdeflate, geometric mean`,
      found: `${mean.toFixed(2)}x`,
      met: mean >= MEAN_SPEEDUP,
      speedup: { ratio: mean, peer: 'libdeflate, geometric mean' },
    },
    ...kinds.map(({ kind, speedup, percent, peerPercent }) => ({
      target: `${kind}: 1x libdeflate, +${SIZE_LIMIT_PERCENT}% on node:zlib`,
      found: `${speedup.toFixed(2)}x, ${signed(percent)} (libdeflate ${signed(peerPercent)})`,
      met: speedup >= 1 && percent <= SIZE_LIMIT_PERCENT,
      ...(speedup === slowest && { speedup: { ratio: speedup, peer: 'libdeflate, our worst kind' } }),
    })),
  ];
};

export const kindsRow: Row = {
  name: 'deflate-kinds',
  title: 'Deflate kinds of data, one core',
  rounds: 3,
  input: kindsIn,
  contestants: [
    deflating('zipwright', PASSES, () => {
      const { compressSync } = zipwright();
      return (plain) => compressSync(plain, { format: 'deflate', threads: 1 });
    }),
    libdeflate,
    deflating('node:zlib', 1, () => zlib().deflateRawSync),
  ],
  verify({ input, output }) {
    for (const kind of readdirSync(input)) {
      const plain = zlib().inflateRawSync(readFileSync(join(output, kind)));
      if (!plain.equals(readFileSync(join(input, kind)))) throw new Error(`${kind} came back changed`);
    }
  },
  targets: [eachKind],
  onlyVerdicts: true,
};
