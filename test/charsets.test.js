const assert = require('node:assert/strict');
const { test } = require('node:test');
const { BinData } = require('zipwright');
const { binData, stringBuilder } = require('./support/containers');
const { assertFailed } = require('./support/failures');
const { needsTools, python } = require('./support/tools');

const fromHex = (hex) => binData(Buffer.from(hex, 'hex'));

test('charsets agree with Python under each of their names', needsTools, () => {
  const cases = [
    ['utf-8', 'é😀\ufffd', 'UTF8 65001 cp65001'],
    ['utf-16-le', 'é😀', 'unicode utf-16 UTF-16LE 1200'],
    ['utf-16-be', 'é😀', 'unicodeFFFE utf-16be 1201'],
    ['utf-32-le', 'é😀', 'utf-32 12000'],
    ['utf-32-be', 'é😀', 'utf-32be'],
    ['ascii', 'abc', 'us-ascii 20127'],
    ['latin-1', 'éÿ', 'iso-8859-1 latin1 28591'],
    ['iso8859-15', '€', 'iso-8859-15 28605'],
    ['cp1252', '€é', 'windows-1252 1252'],
    ['cp437', 'é░', 'cp437 IBM437 437'],
    ['cp850', 'éÐ', 'ibm850'],
    ['cp866', 'Жук', '866'],
    ['koi8-r', 'Жук', 'koi8-r 20866'],
    ['mac-roman', 'é', 'x-mac-roman macintosh 10000'],
    ['cp932', '日本語ｱ', 'shift_jis x-sjis 932'],
    ['euc-jp', '日本語', 'x-euc-jp 51932'],
    ['gbk', '中文', 'gb2312 936'],
    ['gb18030', '中😀\ufffd', 'gb18030 54936'],
    ['big5', '中文', 'big5 950'],
    ['cp949', '한글', 'ks_c_5601-1987 euc-kr 949'],
  ];
  const script =
    'import json, sys; print(json.dumps([t.encode(c).hex() for c, t, _ in json.loads(sys.argv[1])]))';
  const expected = python(script, JSON.stringify(cases));
  cases.forEach(([, text, names], index) => {
    for (const name of names.split(' ')) {
      assert.equal(stringBuilder(text).GetEncoded('hex_lower', name), expected[index], name);
      assert.equal(fromHex(expected[index]).GetString(name), text, name);
    }
  });
});

test('a character that the charset lacks fails and is named', () => {
  const cases = [
    ['a€', 'iso-8859-1', '"€" (U+20AC)'],
    ['?😀', 'shift_jis', '"😀" (U+1F600)'],
    ['é', 'us-ascii', 'U+00E9'],
    ['\ufffd', 'windows-1252', 'U+FFFD'],
    ['a\ud800', 'utf-8', 'U+D800'],
    ['\udc00a', 'unicode', 'U+DC00'],
  ];
  const data = new BinData();
  for (const [text, charset, named] of cases) {
    assert.equal(data.AppendString(text, charset), false);
    assertFailed(data, 'EILSEQ', named);
  }
  assert.equal(data.NumBytes, 0);
});

test('invalid bytes fail with their offset', () => {
  const cases = [
    ['61ff62', 'utf-8', 1],
    ['efbbbf61c0af', 'utf-8', 4],
    ['61eda080', 'utf-8', 1],
    ['6162e282', 'utf-8', 2],
    ['610000dc', 'unicode', 2],
    ['610062', 'unicode', 2],
    ['6100000000001100', 'utf-32', 4],
    ['6181', 'windows-1252', 1],
    ['6180', 'us-ascii', 1],
    ['93fa93', 'shift_jis', 2],
    ['93fa932061', 'shift_jis', 2],
  ];
  for (const [hex, charset, offset] of cases) {
    const data = fromHex(hex);
    assert.equal(data.GetString(charset), null, hex);
    assertFailed(data, 'EILSEQ', `at offset ${offset}\n`);
  }
});

test('one BOM is dropped, and overrules a Unicode charset or ansi but no other', () => {
  const forms = ['utf-8', 'utf-16', 'utf-16be', 'utf-32', 'utf-32be'];
  for (const actual of forms) {
    const data = new BinData();
    data.AppendBom(actual);
    data.AppendString('\ufeffé😀', actual);
    for (const claimed of [...forms, 'ansi']) assert.equal(data.GetString(claimed), '\ufeffé😀');
  }
  assert.equal(fromHex('fffe').GetString('utf-8'), '');
  assert.equal(fromHex('fffe').GetString('iso-8859-1'), 'ÿþ');
});

test('an unknown charset fails, even with nothing to convert', () => {
  const data = new BinData();
  for (const name of ['klingon', '', 'base64', 'constructor', '99999']) {
    assert.equal(data.GetString(name), null);
    assertFailed(data, 'UNSUPPORTED', `"${name}"`);
  }
});
