// The libraries that can send a folder as a stream. Each entry loads one and gives the function that does so.

import { createWriteStream, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipwright } from '../libraries';
import type { Library } from '../row';
import { entriesUnder } from '../system';

export type StreamFolder = (folder: string) => NodeJS.ReadableStream;

function yazl(from: 'files' | 'buffers'): StreamFolder {
  const { ZipFile } = require('yazl') as typeof import('yazl');
  return (folder) => {
    const archive = new ZipFile();
    for (const name of entriesUnder(folder)) {
      if (name.endsWith('/')) archive.addEmptyDirectory(name);
      else if (from === 'files') archive.addFile(join(folder, name), name);
      else archive.addBuffer(readFileSync(join(folder, name)), name);
    }
    archive.end();
    return archive.outputStream;
  };
}

export const ZIP_STREAMS = {
  zipwright: (): StreamFolder => zipwright().zipStream,
  archiver: async (): Promise<StreamFolder> => {
    const { ZipArchive } = await import('archiver');
    return (folder) => {
      const archive = new ZipArchive().directory(folder, false);
      // The stream reports the same failures.
      archive.finalize().catch(() => {});
      return archive;
    };
  },
  'yazl (files)': (): StreamFolder => yazl('files'),
  // Holds every file in memory, and so compresses them on all of libuv's threads.
  'yazl (buffers)': (): StreamFolder => yazl('buffers'),
};

export type StreamName = keyof typeof ZIP_STREAMS;

export function streamedToFile(name: StreamName): Library {
  return {
    name,
    async prepare({ input, output }) {
      const { pipeline } = await import('node:stream/promises');
      const streamFolder = await ZIP_STREAMS[name]();
      return () => pipeline(streamFolder(input), createWriteStream(output, { highWaterMark: 1 << 20 }));
    },
  };
}
