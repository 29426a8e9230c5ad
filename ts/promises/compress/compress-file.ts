import { resolve } from 'node:path';
import type { FileCodec } from '../../base/codecs';
import { modeForCopyOf, statIfAny } from '../../base/privacy';
import { FOREIGN_SUFFIX, suffixOf } from '../../base/suffixes';
import { CodecSession, type Coding, transform } from '../../engine/codec';
import { FileWriter } from '../../engine/file-stream';
import { ZipwrightError } from '../../error';
import type { Summary } from '../api/common-types';
import { PromiseCall } from '../call/promise-call';
import { withWarnings } from '../call/summary';
import * as check from '../options/check';
import { KNOWN } from '../options/known-options';
import { blocksOf, discard, holdErrors } from '../sources/inflow';
import { asChunks } from '../sources/web-streams';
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

interface Task {
  coding: Coding;
  outputPath: string;
  overwrite: boolean;
}

async function fromFile(
  path: string,
  { coding, outputPath, overwrite }: Task,
  call: PromiseCall,
): Promise<Summary> {
  const source = await statIfAny(path);
  call.totals = { bytesTotal: source?.isFile() ? source.size : undefined, entriesTotal: 1 };
  const original = source?.isFile() ? source : undefined;
  const output = { overwrite, mode: original && (await modeForCopyOf(original, outputPath)) };
  const modifiedMs = original && Math.floor(original.mtimeMs);
  // A file that its own output replaces would lose what was added to it.
  const inputMayGrow = !coding.decode && path !== outputPath;
  const request = { coding, input: { path }, outputPath, output, modifiedMs, inputMayGrow };
  const { inputSize, size, warning } = await call.track(transform(request, original?.size));
  call.totals.bytesTotal ??= inputSize;
  call.complete(1);
  const warnings = warning ? [{ name: path, reason: warning }] : [];
  return withWarnings({ entries: 1, bytesIn: inputSize, bytesOut: size, skipped: [] }, warnings);
}

async function fromStream(
  stream: AsyncIterable<unknown>,
  { coding, outputPath, overwrite }: Task,
  call: PromiseCall,
): Promise<Summary> {
  const file = await call.run(FileWriter.open(outputPath, 'replace', overwrite));
  let session: CodecSession | undefined;
  let [bytesIn, bytesOut] = [0, 0];
  try {
    session = await call.run(CodecSession.open(coding));
    for await (const { bytes, isLast } of blocksOf(stream, call)) {
      session.feed(bytes, isLast);
      for (let output = await call.run(session.next()); output; output = await call.run(session.next())) {
        await call.run(file.write(output));
        bytesOut += output.length;
      }
      bytesIn += bytes.length;
      call.advance(bytes.length);
    }
    await call.run(file.commit());
  } finally {
    session?.close();
    file.close();
  }
  call.complete(1);
  return withWarnings({ entries: 1, bytesIn, bytesOut, skipped: [] }, []);
}

function toFile(decode: boolean): (from: unknown, to: unknown, options: unknown) => Promise<Summary> {
  return async (from, to, given) => {
    const stream = asChunks(from);
    holdErrors(stream);
    try {
      const path = stream ? '' : resolve(check.path(from, 'from'));
      const outputPath = resolve(check.path(to, 'to'));
      const options = check.options(given, decode ? KNOWN.decompressFile : KNOWN.compressFile);
      const overwrite = options.get('overwrite', check.boolean) ?? true;
      const format = () => (decode ? formatToRead(path) : formatToWrite(outputPath));
      const task = { coding: codingFor(options, decode, { path, format }), outputPath, overwrite };
      return await PromiseCall.make(options.common, (call) =>
        stream ? fromStream(stream, task, call) : fromFile(path, task, call),
      );
    } catch (error) {
      discard(stream);
      throw error;
    }
  };
}

export const compressFile = toFile(false);
export const decompressFile = toFile(true);
