const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { BinData } = require('zipwright');
const { binData, stringBuilder } = require('./support/containers');
const { needsShared, readShared } = require('./support/corpus');
const { noise } = require('./support/data');
const { assertFailed } = require('./support/failures');
const { needsTools, python } = require('./support/tools');

const FOR_ANY_BYTES =
  `base64 base64_mime modbase64 base64url base58 base45 base32 hex hex_lower hexLower uu qp
  quoted-printable url url_rfc1738 url_rfc2396 url_rfc3986 url_oauth Q B fingerprint eda decList ascii85`.split(
    /\s+/,
  );

const encode = (contents, encoding) => binData(contents).GetEncoded(encoding);

function decode(text, encoding) {
  const data = new BinData();
  assert.equal(data.AppendEncoded(text, encoding), true, data.LastErrorText);
  return data.GetBinary();
}

test('the published encoding and charset vectors', needsShared, () => {
  const vectors = readShared('reference/vectors.json').filter((vector) =>
    /BinData|StringBuilder/.test(vector.class),
  );
  assert.equal(vectors.length, 6);
  for (const { id, method, input, expected } of vectors) {
    const text = expected.text ?? expected.lines?.map((line) => `${line}\r\n`).join('');
    if (method === 'AppendEncoded')
      assert.equal(decode(input.text, input.encoding).toString('hex'), expected.hex, id);
    else if (input.charset)
      assert.equal(stringBuilder(input.text).GetEncoded(input.encoding, input.charset), text, id);
    else assert.equal(encode(input.utf8 ?? Buffer.from(input.hex, 'hex'), input.encoding), text, id);
  }
});

test('known answers, both ways', () => {
  const cases = [
    ['HEX', [0xab, 1], 'AB01'],
    ['hex_lower', [0xab, 1], 'ab01'],
    ['Base64', [0xfb, 0xff], '+/8='],
    ['modBase64', [0xfb, 0xff], '-_8'],
    ['base32', 'foobar', 'MZXW6YTBOI======'],
    ['base45', 'Hello!!', '%69 VD92EX0'],
    ['base58', '\0\0Hello World!', '112NEpo7TZRRrLZSi2U'],
    ['ascii85', '\0\0\0\0Man s', 'z9jqo^Er'],
    ['decimal', [1, 0], '256'],
    ['decList', [1, 20, 255], '1,20,255'],
    ['url', 'a b~*é', 'a%20b~%2A%C3%A9'],
    ['url_rfc1738', 'a b+', 'a+b%2B'],
    ['qp', 'é= \r\nx\n', '=C3=A9=3D=20\r\nx=0A'],
    ['Q', 'é a', '=?utf-8?Q?=C3=A9_a?='],
    ['B', 'é a', '=?utf-8?B?w6kgYQ==?='],
    ['uu', 'Cat', 'begin 644 file.dat\r\n#0V%T\r\n`\r\nend\r\n'],
    ['json', '"é\\\n', '\\"é\\\\\\n'],
    ['html', '<é & "', '&lt;é &amp; &quot;'],
    ['ascii', 'plain', 'plain'],
  ];
  for (const [encoding, contents, text] of cases) {
    assert.equal(encode(contents, encoding), text, encoding);
    assert.deepEqual(decode(text, encoding), Buffer.from(contents), encoding);
  }
});

test('every encoding gives back what it was given', () => {
  const awkward = fc
    .uint8Array({ maxLength: 200, size: 'max' })
    .map((bytes) => bytes.map((byte) => (byte % 3 ? byte : [0, 9, 10, 13, 32, 61, 255][byte % 7])));
  const roundTrips = (encodings) => (contents) => {
    for (const name of encodings)
      assert.deepEqual(decode(encode(contents, name), name), Buffer.from(contents), name);
  };
  fc.assert(fc.property(awkward, roundTrips(FOR_ANY_BYTES)), {
    seed: 1,
    examples: [[[]], [[0, 0, 0, 0, 0]]],
  });
  const examples = [['\ufeff\\\\u00&amp;']];
  fc.assert(fc.property(fc.string({ unit: 'binary' }), roundTrips(['json', 'html'])), { seed: 1, examples });
});

test('Python reads what we write, and the reverse', needsTools, () => {
  const script = `import base64, binascii, email.header, json, sys, urllib.parse
data, ours = bytes.fromhex(sys.argv[1]), json.loads(sys.argv[2])
words = lambda text: b''.join(part for part, _ in email.header.decode_header(text))
codecs = {
  'base32': (base64.b32encode, base64.b32decode),
  'ascii85': (lambda b: base64.a85encode(b, adobe=True, wrapcol=40), base64.a85decode),
  'base64_mime': (base64.encodebytes, base64.decodebytes),
  'qp': (lambda b: binascii.b2a_qp(b, istext=False), binascii.a2b_qp),
  'url': (lambda b: urllib.parse.quote(b).encode(), urllib.parse.unquote_to_bytes),
  'B': (lambda b: b'=?UTF-8?b?' + base64.b64encode(b) + b'?=', lambda t: words(t.decode())),
  'uu': (lambda b: b''.join(binascii.b2a_uu(b[i:i + 45]) for i in range(0, len(b), 45)),
         lambda t: b''.join(map(binascii.a2b_uu, t.splitlines()[1:-1]))),
}
print(json.dumps({name: [write(data).decode(), read(ours[name].encode()).hex()] for name, (write, read) in codecs.items()}))`;
  const bytes = noise(1001);
  const ours = Object.fromEntries(FOR_ANY_BYTES.map((name) => [name, encode(bytes, name)]));
  for (const [name, [theirs, read]] of Object.entries(
    python(script, bytes.toString('hex'), JSON.stringify(ours)),
  )) {
    assert.equal(read, bytes.toString('hex'), name);
    assert.deepEqual(decode(theirs, name), bytes, name);
  }
  assert.ok(ours.qp.split('\r\n').every((line) => line.length <= 76));
});

test('white space, missing padding and other spellings are accepted', () => {
  const cases = [
    ['base64', ' YW\r\nJj ZA', 'abcd'],
    ['base64', 'YQ==Yg==', 'ab'],
    ['base32', 'mzxw6', 'foo'],
    ['hex', '61 6a\n6B', 'ajk'],
    ['Q', '=?iso-8859-1?q?=E9?=', 'é'],
    ['json', '\\ud83d\\ude00', '😀'],
    ['html', '&#233;&#xE9; & &apos;', "éé & '"],
  ];
  for (const [encoding, text, expected] of cases) assert.equal(decode(text, encoding).toString(), expected);
});

test('garbage fails and changes nothing', () => {
  const cases = {
    base64: ['YW*j', 'YWJjZ', 'Y=Jj', 'YWJé'],
    base32: ['MZ1W6', 'MZX'],
    base45: ['GGW', 'a00', '0'],
    base58: ['0'],
    ascii85: ['uuuuu', '!!z!!', '9jqo^E', 'v!'],
    hex: ['abc', 'xy'],
    decimal: ['-1'],
    decList: ['1,256', '1;2'],
    url: ['%4', '%zz'],
    qp: ['=G0'],
    uu: ['M0V%T', '#0v%T'],
    B: ['plain'],
    json: ['\\x', '\\u12'],
    html: ['&#x110000;'],
    ascii: ['é'],
  };
  const data = binData('kept');
  for (const [encoding, texts] of Object.entries(cases)) {
    for (const text of texts) {
      assert.equal(data.AppendEncoded(text, encoding), false, `${encoding} ${text}`);
      assertFailed(data, 'CORRUPT');
    }
  }
  assert.equal(data.GetString('utf-8'), 'kept');
  assert.equal(data.GetEncoded('base63'), null);
  assertFailed(data, 'UNSUPPORTED', 'base63');
});
