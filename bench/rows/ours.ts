// zipwright as a contestant, at its default settings.

import { succeed, zipwright } from '../libraries';
import type { Library } from '../row';

export function ourZip(options: { password?: string; threads?: number } = {}): Library {
  return {
    name: 'zipwright',
    prepare({ input, output }) {
      const { zip } = zipwright();
      return () => zip(input, output, options);
    },
  };
}

export const ourUnzip: Library = {
  name: 'zipwright',
  prepare({ input, output }) {
    const { unzip } = zipwright();
    return () => unzip(input, output);
  },
};

export function ourFileCall(
  call: 'compressFile' | 'decompressFile',
  options: { threads?: number; level?: number; format?: 'gzip' | 'xz' | 'zstd' } = {},
): Library {
  return {
    name: 'zipwright',
    prepare({ input, output }) {
      const code = zipwright()[call];
      return () => code(input, output, options);
    },
  };
}

export function ourBzip2(method: 'CompressFile' | 'DecompressFile'): Library {
  return {
    name: 'zipwright',
    prepare({ input, output }) {
      const compression = new (zipwright().Compression)();
      compression.Algorithm = 'bzip2';
      return () => succeed(compression, compression[method](input, output));
    },
  };
}
