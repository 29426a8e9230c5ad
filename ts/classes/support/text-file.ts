import { readFile, writeFile } from '../../engine/files';
import type { Operation } from '../../engine/operation';
import { bomOf, decodeText, encodeText } from '../../text/charsets';
import { joinBytes } from '../../text/coder';
import { namingFile } from '../runtime/failure';

export function* readText(path: string, charset: string): Operation<string> {
  const bytes = yield* readFile({ path });
  return namingFile(path, () => decodeText(bytes, charset));
}

export function writeText(path: string, text: string, charset: string, emitBom = false): Operation<void> {
  const bytes = encodeText(text, charset);
  return writeFile({ path, bytes: emitBom ? joinBytes(bomOf(charset), bytes) : bytes });
}
