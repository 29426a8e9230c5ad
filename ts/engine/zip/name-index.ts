// Finds an entry by name. Decoding 200,000 names would stall the event loop, so a long directory comes with a
// hash of each as it is stored, and only the entries whose hash matches are decoded.

import { binding } from '../../binding';
import { encodeText } from '../../text/charsets';
import { nameToBytes } from '../raw-names';

const ORIGINAL_CODE_PAGE = 437;
// An attacker can choose names that share a hash, so the search is limited.
const MOST_FALSE_MATCHES = 64;
const NONE = -1;

const isPlain = (name: string): boolean => /^[ -~]*$/.test(name);

/** The same as `hashOfName` in native/binding/zip_read_jobs.cc. */
function hashOf(stored: string | Uint8Array): number {
  const text = Buffer.from(stored).toString('latin1').replaceAll('\\', '/').replace(/\/$/, '');
  return binding().crc32(Buffer.from(text, 'latin1'), 0);
}

/** The bytes that the name may be stored as. */
function spellingsOf(name: string, codePage: number): (string | Uint8Array)[] {
  if (codePage === 0 && isPlain(name)) return [name];
  try {
    return [nameToBytes(name), encodeText(name, codePage || ORIGINAL_CODE_PAGE)];
  } catch {
    return [nameToBytes(name)];
  }
}

/** A chosen code page may have two spellings of a character, and Windows gets `_` for a byte that it cannot hold. */
const mayBeSpeltOtherwise = (name: string, codePage: number): boolean =>
  !isPlain(name) && (codePage !== 0 || (process.platform === 'win32' && name.includes('_')));

export class NameIndex {
  /** By hash, the last entry that has it; and by entry, the one before it in the same bucket. */
  #chains: { last: Int32Array; earlier: Int32Array } | undefined;
  #decoded: Map<string, number> | undefined;

  constructor(
    private readonly count: number,
    /** Four bytes for each entry, or none for a short directory. */
    private readonly hashes: Buffer | undefined,
    private readonly nameAt: (index: number) => string,
  ) {}

  /** The last entry with exactly this name. */
  find(name: string, codePage: number): number | undefined {
    if (this.hashes && !this.#decoded) {
      const found = spellingsOf(name, codePage).map((stored) => this.#search(name, hashOf(stored)));
      const last = found.includes(undefined) ? undefined : Math.max(...(found as number[]));
      if (last !== undefined && last !== NONE) return last;
      if (last === NONE && !mayBeSpeltOtherwise(name, codePage)) return undefined;
    }
    if (!this.#decoded) {
      this.#decoded = new Map();
      for (let index = 0; index < this.count; index++) this.#decoded.set(this.nameAt(index), index);
    }
    return this.#decoded.get(name);
  }

  /** Undefined when too many names share the hash. */
  #search(name: string, hash: number): number | undefined {
    const { last, earlier } = this.#chained();
    let passed = 0;
    for (let index = last[hash % last.length] as number; index !== NONE; index = earlier[index] as number) {
      if (this.hashes?.readUInt32LE(4 * index) === hash && this.nameAt(index) === name) return index;
      if (++passed > MOST_FALSE_MATCHES) return undefined;
    }
    return NONE;
  }

  #chained(): { last: Int32Array; earlier: Int32Array } {
    if (this.#chains) return this.#chains;
    const { count } = this;
    const hashes = this.hashes as Buffer;
    const view = new DataView(hashes.buffer, hashes.byteOffset, hashes.length);
    const last = new Int32Array(count | 1).fill(NONE);
    const earlier = new Int32Array(count);
    for (let index = 0; index < count; index++) {
      const bucket = view.getUint32(4 * index, true) % last.length;
      earlier[index] = last[bucket] as number;
      last[bucket] = index;
    }
    this.#chains = { last, earlier };
    return this.#chains;
  }
}
