// Writers of shrink and implode, from APPNOTE 5.1 and 5.3. No program of today writes either.

/** Packs `[width, value]` pairs from the lowest bit of each byte. */
function packBits(pairs) {
  const bytes = [];
  let held = 0;
  let count = 0;
  for (const [width, value] of pairs) {
    held |= value << count;
    for (count += width; count >= 8; count -= 8, held >>>= 8) bytes.push(held & 0xff);
  }
  return Buffer.from(count > 0 ? [...bytes, held] : bytes);
}

const CONTROL = 256;

/** Frees the leaves whenever `capacity` codes are in use. */
function shrink(data, capacity = 8191 - CONTROL) {
  const pairs = [];
  const codes = new Map(); // by parent * 256 + byte
  let free = Array.from({ length: capacity }, (_, i) => CONTROL + capacity - i);
  let width = 9;
  const put = (code) => {
    for (; code >= 1 << width; width++) pairs.push([width, CONTROL], [width, 1]);
    pairs.push([width, code]);
  };
  const freeLeaves = () => {
    pairs.push([width, CONTROL], [width, 2]);
    const parents = new Set([...codes.keys()].map((key) => key >> 8));
    for (const [key, code] of codes) if (!parents.has(code) && codes.delete(key)) free.push(code);
    free = free.sort((a, b) => b - a);
  };
  let current = data[0];
  for (const byte of data.subarray(1)) {
    const key = current * 256 + byte;
    if (codes.has(key)) {
      current = codes.get(key);
      continue;
    }
    put(current);
    if (free.length === 0) freeLeaves();
    codes.set(key, free.pop());
    current = byte;
  }
  put(current);
  return packBits(pairs);
}

/** A full tree of `size` values, with codes of up to 16 bits in no order. */
function treeOf(size) {
  const sorted = [1, 1];
  while (sorted.length < size) {
    const at = sorted.length < 17 ? sorted.length - 1 : sorted.indexOf(Math.min(...sorted));
    sorted.splice(at, 1, sorted[at] + 1, sorted[at] + 1);
  }
  const lengths = sorted.map((_, value) => sorted[((value >> 1) * 22 + (value & 1)) % size]);
  const runs = [];
  for (const length of lengths) {
    if (runs.length > 0 && (runs.at(-1) & 15) === length - 1 && runs.at(-1) < 0xf0)
      runs[runs.length - 1] += 16;
    else runs.push(length - 1);
  }
  const codes = [];
  let code = 0;
  for (const value of [...lengths.keys()].sort((a, b) => lengths[b] - lengths[a] || b - a)) {
    const reversed = [...code.toString(2).padStart(16, '0')].reverse().join('');
    codes[value] = [lengths[value], Number.parseInt(reversed, 2)];
    code += 1 << (16 - lengths[value]);
  }
  return { codes, stored: [runs.length - 1, ...runs].map((byte) => [8, byte]) };
}

/** `flags` are the entry's: 2 for the 8 KiB window, and 4 for a tree of literals. */
function implode(data, flags) {
  const literals = flags & 4 ? treeOf(256) : undefined;
  const tree = treeOf(64);
  const lowBits = flags & 2 ? 7 : 6;
  const window = 64 << lowBits;
  const shortest = literals ? 3 : 2;
  const pairs = [...(literals?.stored ?? []), ...tree.stored, ...tree.stored];
  const lastSeen = new Map();
  for (let at = 0; at < data.length; ) {
    const key = data[at] * 256 + data[at + 1];
    // With nothing nearer, it tries the far end of the window, which at first holds zeros.
    const from = Math.max(lastSeen.get(key) ?? -window, at - window);
    lastSeen.set(key, at);
    let length = 0;
    while (length < shortest + 63 + 255 && data[at + length] === (data[from + length] ?? 0)) length++;
    if (length < shortest) {
      pairs.push([1, 1], literals?.codes[data[at]] ?? [8, data[at]]);
      at++;
      continue;
    }
    const [distance, extra] = [at - from - 1, length - shortest];
    pairs.push([1, 0], [lowBits, distance % (1 << lowBits)], tree.codes[distance >> lowBits]);
    pairs.push(tree.codes[Math.min(extra, 63)], ...(extra >= 63 ? [[8, extra - 63]] : []));
    at += length;
  }
  return packBits(pairs);
}

module.exports = { implode, packBits, shrink };
