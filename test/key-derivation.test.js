// Our PBKDF2 against OpenSSL's, through the three things that WinZip AES derives from a password.

const assert = require('node:assert/strict');
const { createCipheriv, createHmac, pbkdf2Sync } = require('node:crypto');
const { test } = require('node:test');
const { prose } = require('./support/data');
const { aes, zipBytes } = require('./support/zips');

// One block of AES, whose counter is 1.
const PLAIN = Buffer.from('sixteen bytes ..');
const FIRST_COUNTER = Buffer.alloc(16).fill(1, 0, 1);

// SHA-1 pads within a block up to 55 bytes, and HMAC hashes a key of more than 64.
const LENGTHS = [1, 19, 20, 21, 55, 56, 63, 64, 65, 119, 120, 127, 128, 129, 1000];
const PASSWORDS = [
  ...LENGTHS.map((length) => prose(length, length).toString()),
  'é'.repeat(32),
  'é'.repeat(33),
];

for (const bits of [128, 192, 256]) {
  test(`AES-${bits}: the key, the authentication key and the verifier equal node:crypto's`, () => {
    const size = bits / 8;
    for (const password of PASSWORDS) {
      const archive = zipBytes({ 'stored.png': PLAIN }, aes(bits, password));
      const start = 30 + archive.readUInt16LE(26) + archive.readUInt16LE(28);
      const stored = archive.subarray(start, start + archive.readUInt32LE(18));

      const salt = stored.subarray(0, size / 2);
      const derived = pbkdf2Sync(password, salt, 1000, 2 * size + 2, 'sha1');
      const mask = createCipheriv(`aes-${bits}-ecb`, derived.subarray(0, size), null).update(FIRST_COUNTER);
      const encrypted = PLAIN.map((byte, i) => byte ^ mask[i]);
      const code = createHmac('sha1', derived.subarray(size, 2 * size))
        .update(encrypted)
        .digest();
      const expected = Buffer.concat([salt, derived.subarray(2 * size), encrypted, code.subarray(0, 10)]);
      assert.deepEqual(stored, expected, `a password of ${password.length} characters`);
    }
  });
}
