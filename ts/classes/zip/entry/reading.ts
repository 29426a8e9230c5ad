import { type Operation, reportProgress } from '../../../engine/operation';
import { METHODS } from '../../../engine/zip/methods';
import { ItemReader, type ReadItem, readCompressed, readItem } from '../../../engine/zip/read';
import { ZipwrightError } from '../../../error';
import { checkCharset, decodeText } from '../../../text/charsets';
import { encodeBinary } from '../../../text/encodings';
import { toCrlf, toLf } from '../../../text/line-endings';
import { invalid } from '../../runtime/failure';
import { abortable, currentCall } from '../../runtime/method-call';
import type { StreamModel } from '../../stream/model';
import { fillStream } from '../../stream/work';
import type { BinDataModel } from '../../support/bin-data';
import type { StringBuilderModel } from '../../support/string-builder';
import { checkSizeLimit, extractRecords } from '../extracting';
import { storedCopies, type ZipEntryModel } from './model';

const LINE_ENDINGS: ((text: string) => string)[] = [(text) => text, toLf, toCrlf];

/** The entry, if it may be read. */
export function readable(entry: ZipEntryModel): ReadItem {
  return checkSizeLimit(entry.zip, entry.live).toReadItem();
}

export function Inflate(entry: ZipEntryModel): Operation<Buffer> {
  return abortable(readItem(readable(entry), entry.zip.readingPassword()));
}

export function* UnzipToBd(entry: ZipEntryModel, data: BinDataModel): Operation<void> {
  data.appendOwned(yield* Inflate(entry));
}

export function* UnzipToString(
  entry: ZipEntryModel,
  lineEndings: number,
  charset: string,
): Operation<string> {
  const convert = LINE_ENDINGS[lineEndings];
  if (!convert) throw invalid(`lineEndingBehavior is ${lineEndings}: use 0, 1 or 2`);
  checkCharset(charset);
  const bytes = yield* Inflate(entry);
  try {
    return convert(decodeText(bytes, charset));
  } catch (error) {
    if (!(error instanceof ZipwrightError)) throw error;
    throw new ZipwrightError(error.code, error.message, {
      entry: entry.FileName,
      path: entry.zip.archive?.path,
    });
  }
}

export function* UnzipToSb(
  entry: ZipEntryModel,
  lineEndings: number,
  charset: string,
  builder: StringBuilderModel,
): Operation<void> {
  const text = yield* UnzipToString(entry, lineEndings, charset);
  builder.text += text;
}

export function UnzipToStream(entry: ZipEntryModel, stream: StreamModel): Operation<void> {
  if (currentCall().blocking && !stream.hasSink && !stream.hasDataHandler) {
    throw invalid('the stream has no sink: give it one, or read it while UnzipToStreamAsync runs');
  }
  return fillStream(stream, function* (emit) {
    const item = readable(entry);
    const reader = yield* ItemReader.open(item, entry.zip.readingPassword());
    try {
      let done = 0;
      for (let chunk = yield* reader.next(); chunk; chunk = yield* reader.next()) {
        yield* emit(chunk);
        done += chunk.length;
        yield* reportProgress(done, item.size);
      }
    } finally {
      reader.close();
    }
  });
}

export function* Extract(entry: ZipEntryModel, directory: string): Operation<void> {
  yield* extractRecords(entry.zip, [checkSizeLimit(entry.zip, entry.live)], { directory });
}

export function* ExtractInto(entry: ZipEntryModel, directory: string): Operation<void> {
  const record = checkSizeLimit(entry.zip, entry.live);
  if (!record.isDirectory) yield* extractRecords(entry.zip, [record], { directory, flatten: true });
}

export function* Copy(entry: ZipEntryModel): Operation<Buffer> {
  const record = entry.live;
  const { content, original } = record;
  if (content.kind === 'deflated') return Buffer.from(content.bytes);
  if (!original)
    throw new ZipwrightError('EINVAL', 'the entry has no compressed data until its Zip is written', {
      entry: record.name,
    });
  const bytes = yield* abortable(readCompressed(record.toReadItem(), entry.zip.readingPassword()));
  if (original.method === METHODS.store) storedCopies.add(bytes);
  return bytes;
}

export function* CopyToBase64(entry: ZipEntryModel): Operation<string> {
  return encodeBinary(yield* Copy(entry), 'base64');
}

export function* CopyToHex(entry: ZipEntryModel): Operation<string> {
  return encodeBinary(yield* Copy(entry), 'hex');
}
