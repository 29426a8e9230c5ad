// What a stub can extract. A self-extractor that would fail on its user's machine is never written.

import path from 'node:path';
import { ZipwrightError } from '../../error';
import { withForwardSlashes } from '../entry-names';
import { nameToBytes } from '../raw-names';
import type { ZipRecord } from '../zip/archive';
import { DEFAULT_LEVEL, type Encryption, METHODS } from '../zip/methods';
import type { WriteItem } from '../zip/plan';
import type { Platform } from './stub';

const STUB_METHODS: readonly number[] = [METHODS.store, METHODS.deflate, METHODS.deflate64];
const STRONG_ENCRYPTION_FLAG = 1 << 6;

// The rules of native/os/win32/names.cc, which only a Windows build holds.
const NOT_FOR_WINDOWS =
  /[<>:"|?*]|[^ -\uffff]|[. ]$|^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[\d¹²³]) *(\.|$)/i;

/** Where the stub puts an entry, below the destination. */
function placeOf(name: string): string {
  return path.posix.normalize(withForwardSlashes(name).replace(/^([a-z]:(?=\/))?\/+/i, ''));
}

function checkName(entry: string, platform: Platform): void {
  const parts = placeOf(entry).split('/');
  if (parts[0] === '..')
    throw new ZipwrightError('UNSAFE_PATH', 'the name climbs out of the destination', { entry });
  if (platform !== 'win32') return;
  if (
    typeof nameToBytes(entry) !== 'string' ||
    entry.includes('\\') ||
    parts.some((part) => part !== '.' && NOT_FOR_WINDOWS.test(part))
  )
    throw new ZipwrightError('UNSAFE_PATH', 'Windows cannot hold a file of this name', { entry });
}

function originalOf({ content }: WriteItem): ZipRecord | undefined {
  return content.kind === 'archived' ? content.archive.entry(content.index) : undefined;
}

export interface Target {
  platform: Platform;
  /** The entry that the stub will start, or empty. */
  program: string;
  /** For an encrypted entry that has to be recompressed. Undefined keeps its encryption. */
  encryption: Encryption | undefined;
}

function fitted(item: WriteItem, original: ZipRecord | undefined, { encryption }: Target): WriteItem {
  let { name, packing } = item;
  // The stub knows no code pages.
  if (name === undefined && typeof original?.storedName !== 'string') name = original?.name;
  if (packing && !STUB_METHODS.includes(packing.method)) packing = { ...packing, method: METHODS.deflate };
  if (packing || !original) return { ...item, name, packing };
  if (STUB_METHODS.includes(original.method) && !(original.flags & STRONG_ENCRYPTION_FLAG))
    return { ...item, name };
  const wrapping = original.encryption === 'none' ? 'none' : (encryption ?? original.encryption);
  return {
    ...item,
    name,
    size: original.size,
    packing: { method: METHODS.deflate, level: DEFAULT_LEVEL, encryption: wrapping },
  };
}

/** The items, with other methods turned into deflate. Fails on a name or a program that would not work. */
export function* fitForStub(items: Iterable<WriteItem>, target: Target): Iterable<WriteItem> {
  const { platform, program } = target;
  if (platform === 'win32' && /\.(bat|cmd)$/i.test(program))
    throw new ZipwrightError('EINVAL', 'AutoRun never starts a shell, so it cannot run a batch file', {
      entry: program,
    });
  const keyOf = (name: string): string =>
    platform === 'win32' ? placeOf(name).toUpperCase() : placeOf(name);
  const programKey = keyOf(program);
  let hasProgram = false;
  for (const item of items) {
    const original = originalOf(item);
    const name = item.name ?? original?.name ?? '';
    checkName(name, platform);
    if (program && keyOf(name) === programKey) hasProgram = item.type === 'file';
    yield fitted(item, original, target);
  }
  if (program && !hasProgram)
    throw new ZipwrightError('ENOENT', 'AutoRun must name a file in the archive', { entry: program });
}
