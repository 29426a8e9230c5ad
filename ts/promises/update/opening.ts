// Tells the format of the archive to update.

import { codecOfSignature } from '../../base/codecs';
import { FORMATS, formatOfName, formatOfStart, START_SIZE, titleOfStart } from '../../base/formats';
import { suffixOf } from '../../base/suffixes';
import { FileReader } from '../../engine/file-stream';
import type { Operation } from '../../engine/operation';
import { TAR_FORMATS } from '../../engine/tar/write';
import { ZipwrightError } from '../../error';
import type { PromiseCall } from '../call/promise-call';
import { TarUpdate } from '../formats/tar/update';
import { ZipUpdate } from '../formats/zip/update';
import type { Updatable, UpdateRequest } from './updatable';

function* readStart(path: string): Operation<Buffer> {
  const reader = yield* FileReader.open(path, { offset: 0, size: START_SIZE });
  try {
    return (yield* reader.next(START_SIZE)) ?? Buffer.alloc(0);
  } finally {
    reader.close();
  }
}

export async function openForUpdate(request: UpdateRequest, call: PromiseCall): Promise<Updatable> {
  const { path } = request;
  const start = await call.run(readStart(path));
  const isEmpty = start.length === 0;
  const format = isEmpty ? formatOfName(path) : formatOfStart(start);
  const codec = isEmpty ? suffixOf(path)?.format : format ? undefined : codecOfSignature(start);
  const compression = TAR_FORMATS.find((each) => each === (codec ?? 'none'));
  if (compression && (format === 'tar' || codec)) return TarUpdate.open(request, compression, call);

  const title = format ? FORMATS[format].title : titleOfStart(start);
  // A ZIP may begin with anything, such as a launcher's script.
  if (format === 'zip' || title === undefined) return ZipUpdate.open(request, call);
  throw new ZipwrightError('UNSUPPORTED', `${title} cannot be updated`, { path });
}
