import { resolve } from 'node:path';
import type { FileCodec } from '../../base/codecs';
import { FOREIGN_SUFFIX, suffixOf } from '../../base/suffixes';
import { transform } from '../../engine/codec';
import { modeForCopyOf, statIfAny } from '../../engine/privacy';
import { ZipwrightError } from '../../error';
import type { Summary } from '../api/common-types';
import { PromiseCall } from '../call/promise-call';
import { withWarnings } from '../call/summary';
import * as check from '../options/check';
import { KNOWN } from '../options/known-options';
import { codingFor } from './coding';

function formatToWrite(path: string): FileCodec {
  const foreign = FOREIGN_SUFFIX.exec(path)?.[0];
  if (!foreign) return suffixOf(path)?.format ?? 'gzip';
  const reason = `cannot compress a file into the format of ${foreign}: choose another suffix, or give a format`;
  throw new ZipwrightError('UNSUPPORTED', reason, { path });
}

/** The first bytes tell every format but bare deflate. */
function formatToRead(path: string): FileCodec | undefined {
  return suffixOf(path)?.format === 'deflate' ? 'deflate' : undefined;
}

function fileToFile(decode: boolean): (from: unknown, to: unknown, options: unknown) => Promise<Summary> {
  return async (from, to, given) => {
    const path = resolve(check.path(from, 'from'));
    const outputPath = resolve(check.path(to, 'to'));
    const options = check.options(given, decode ? KNOWN.decompressFile : KNOWN.compressFile);
    const overwrite = options.get('overwrite', check.boolean) ?? true;
    const format = () => (decode ? formatToRead(path) : formatToWrite(outputPath));
    const coding = codingFor(options, decode, { path, format });
    return PromiseCall.make(options.common, async (call) => {
      const source = await statIfAny(path);
      call.totals = { bytesTotal: source?.isFile() ? source.size : undefined, entriesTotal: 1 };
      const original = source?.isFile() ? source : undefined;
      const output = { overwrite, mode: original && (await modeForCopyOf(original, outputPath)) };
      const modifiedMs = original && Math.floor(original.mtimeMs);
      // A file that its own output replaces would lose what was added to it.
      const inputMayGrow = !decode && path !== outputPath;
      const request = { coding, input: { path }, outputPath, output, modifiedMs, inputMayGrow };
      const { inputSize, size, warning } = await call.track(transform(request, original?.size));
      call.totals.bytesTotal ??= inputSize;
      call.complete(1);
      const warnings = warning ? [{ name: path, reason: warning }] : [];
      return withWarnings({ entries: 1, bytesIn: inputSize, bytesOut: size, skipped: [] }, warnings);
    });
  };
}

export const compressFile = fileToFile(false);
export const decompressFile = fileToFile(true);
