const { createCipheriv, createHash } = require('node:crypto');

/** Incompressible bytes, the same for the same seed. */
function noise(size, seed = 0) {
  const key = createHash('sha256').update(String(seed)).digest();
  return createCipheriv('aes-256-ctr', key, Buffer.alloc(16)).update(Buffer.alloc(size));
}

const WORDS = 'the of archive entry stream block header byte folder window length match 1951 zip\n'.split(
  ' ',
);

/** Text that compresses about as prose does, the same for the same seed. */
function prose(size, seed = 0) {
  const text = Buffer.alloc(size);
  const words = WORDS.map((word) => Buffer.from(`${word} `));
  const picks = noise(Math.ceil(size / 3), seed);
  for (let at = 0, i = 0; at < size; i++) {
    const word = words[picks[i] % words.length];
    for (let j = 0; j < word.length && at < size; j++) text[at++] = word[j];
  }
  return text;
}

function* pieces(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

module.exports = { noise, pieces, prose };
