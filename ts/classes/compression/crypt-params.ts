// No message here may quote a key.

import type { FileCipher } from '../../engine/codec';
import { ZipwrightError } from '../../error';
import { invalid } from '../runtime/failure';
import { IntOf, type JsonObjectModel, StringOf } from '../support/json-object';

const NAMES = ['cryptAlgorithm', 'cipherMode', 'keyLength', 'paddingScheme', 'encodedKey', 'encodedIV'];

function hexOf(params: JsonObjectModel, name: string): Buffer {
  const text = StringOf(params, name).replace(/\s+/g, '');
  if (!/^([0-9a-f]{2})+$/i.test(text)) throw invalid(`${name} is not whole bytes in hex`);
  return Buffer.from(text, 'hex');
}

export function readCryptParams(params: JsonObjectModel): FileCipher {
  const has = (name: string): boolean => Object.hasOwn(params.members, name);
  const word = (name: string, fallback: string): string =>
    has(name) ? StringOf(params, name).toLowerCase() : fallback;
  // A misspelt name would otherwise leave a default in force unnoticed.
  const unknown = Object.keys(params.members).find((name) => !NAMES.includes(name));
  if (unknown !== undefined)
    throw invalid(`cryptParams has "${unknown}", which is not one of ${NAMES.join(', ')}`);
  const algorithm = word('cryptAlgorithm', 'aes');
  if (algorithm !== 'aes')
    throw new ZipwrightError('UNSUPPORTED', `cryptAlgorithm "${algorithm}" is not supported: use aes`);
  const key = hexOf(params, 'encodedKey');
  const bits = has('keyLength') ? IntOf(params, 'keyLength') : key.length * 8;
  if (bits !== key.length * 8)
    throw invalid(`keyLength is ${bits}, but encodedKey has ${key.length * 8} bits`);
  const padding = has('paddingScheme') ? IntOf(params, 'paddingScheme') : 0;
  return { mode: word('cipherMode', 'cbc'), padding, key, iv: hexOf(params, 'encodedIV') };
}
