// XFDL: a line that names the content encoding, then compressed XML in base64.

import { transformBytes } from '../../engine/codec';
import type { Operation } from '../../engine/operation';
import { ZipwrightError } from '../../error';
import { decodeText } from '../../text/charsets';
import { decodeBinary } from '../../text/encodings';
import { abortable } from '../runtime/method-call';
import type { GzipModel } from './model';
import { ExamineMemory, INFLATE, UncompressMemory } from './uncompressing';

const HEADER = /^\s*application\/[\w.+-]+\s*;\s*content-encoding\s*=\s*"?([\w-]+)"?/i;
const DECLARED_CHARSET = /^<\?xml[^>]*\sencoding\s*=\s*["']([\w.:-]+)["']/;
const LONGEST_DECLARATION = 200;

export function* XfdlToXml(gzip: GzipModel, xfdl: string): Operation<string> {
  const [header = '', encoding = 'base64-gzip'] = HEADER.exec(xfdl) ?? [];
  if (!/^(base64|asci?)-gzip$/i.test(encoding)) {
    throw new ZipwrightError('UNSUPPORTED', `the XFDL content encoding "${encoding}" is not supported`);
  }
  const bytes = decodeBinary(xfdl.slice(header.length), 'base64');
  const isRawDeflate = /^asc/i.test(encoding) && !ExamineMemory(gzip, bytes);
  const xml = yield* isRawDeflate
    ? abortable(transformBytes({ coding: INFLATE, bytes }))
    : UncompressMemory(gzip, bytes);
  const declared = DECLARED_CHARSET.exec(xml.toString('latin1', 0, LONGEST_DECLARATION))?.[1];
  // A declaration that reads as ASCII is not in UTF-16, whatever it says.
  return decodeText(xml, declared && !/^utf/i.test(declared) ? declared : 'utf-8');
}
