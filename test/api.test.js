const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { inspect } = require('node:util');
const vm = require('node:vm');
const zipwright = require('zipwright');
const { binData } = require('./support/containers');
const { needsShared, readShared } = require('./support/corpus');
const { assertFailed } = require('./support/failures');
const { readTree, scratch } = require('./support/files');
const { notUnderWine, run } = require('./support/tools');

const { BinData, Global, JsonObject, StringArray, StringBuilder } = zipwright;
const root = path.join(__dirname, '..');
const classNames = Object.keys(zipwright).filter((name) => name.startsWith('Ck'));

test('each class has every member that the reference lists', needsShared, () => {
  const missing = Object.entries(readShared('reference/members.json')).flatMap(
    ([name, { properties, methods }]) => {
      if (!zipwright[name]) return [name];
      const { prototype } = zipwright[name];
      const absent = [
        ...properties.filter((property) => !(property in prototype)),
        ...methods.filter((method) => typeof prototype[method] !== 'function'),
      ];
      return absent.map((member) => `${name}.${member}`);
    },
  );
  assert.deepEqual(missing, []);
});

test('classes load by require and by named import, with and without the Ck prefix', async () => {
  const imported = await import('zipwright');
  for (const name of classNames) {
    assert.equal(imported[name], zipwright[name]);
    if (name !== 'CkDateTime') assert.equal(imported[name.slice(2)], zipwright[name]);
  }
});

test('docs/api is current', notUnderWine, (t) => {
  const fresh = scratch(t);
  run(process.execPath, [require.resolve('tsx/cli'), 'scripts/generate/index.ts', '--docs', fresh], {
    cwd: root,
  });
  assert.deepEqual(readTree(path.join(root, 'docs/api')), readTree(fresh), 'run `npm run generate`');
});

test('requiring the package and using UTF-8 loads neither the addon nor iconv-lite', () => {
  const script = `new (require('zipwright').BinData)().AppendString('é', 'UTF-8');
    console.log(Object.keys(require.cache).filter((file) => /iconv|\\.node$/.test(file)).length)`;
  assert.equal(run(process.execPath, ['-e', script], { cwd: root }).toString().trim(), '0');
});

test('objects show nothing of their state', () => {
  for (const name of classNames) {
    const object = new zipwright[name]();
    assert.deepEqual(Reflect.ownKeys(object), []);
    assert.equal(JSON.stringify(object), '{}');
    assert.equal(inspect(object, { showHidden: true, getters: true }), `${object.constructor.name} {}`);
  }
  const declarations = fs.readFileSync(path.join(root, 'dist/generated/classes.d.ts'), 'utf8');
  assert.doesNotMatch(declarations, /Model\b|: any\b/);
});

test('a wrong type throws a TypeError that names the kind of value but not the value', () => {
  const data = new BinData();
  const cases = [
    [
      () => data.AppendBinary('secret'),
      'BinData.AppendBinary: data must be a Buffer or Uint8Array, but is a string',
    ],
    [() => data.AppendString('secret'), 'BinData.AppendString: charset must be a string, but is undefined'],
    [() => data.GetByte(1.5), 'BinData.GetByte: index must be an integer, but is a fraction'],
    [
      () => data.GetByte(Number.NaN),
      'BinData.GetByte: index must be an integer, but is a number that is not finite',
    ],
    [() => data.AppendBd(null), 'BinData.AppendBd: binData must be a BinData, but is null'],
    [
      () => data.AppendSb(data, ''),
      'BinData.AppendSb: sb must be a StringBuilder, but is an instance of BinData',
    ],
    [
      () => Reflect.set(data, 'VerboseLogging', 1),
      'BinData.VerboseLogging must be a boolean, but is a number',
    ],
  ];
  for (const [action, message] of cases) assert.throws(action, { name: 'TypeError', message });
  assert.equal(Reflect.set(data, 'NumBytes', 1), false);
});

test('bytes may be any Uint8Array', () => {
  const data = new BinData();
  data.AppendBinary(Uint8Array.of(1, 2, 3, 4).subarray(1, 3));
  data.AppendBinary(vm.runInNewContext('Uint8Array.of(5)'));
  assert.equal(data.GetEncoded('hex'), '020305');
});

test('each call replaces the log, which has the documented layout', () => {
  const data = new BinData();
  assert.equal(data.LastErrorText, '');
  assert.equal(data.LoadFile('no such file'), false);
  assertFailed(data, 'ENOENT', '    file: no such file\n', '    Failed.\n');
  assert.equal(data.NumBytes, 0);
  assert.equal(data.LastMethodSuccess, false);
  assert.equal(data.Clear(), true);
  assert.equal(data.LastMethodSuccess, true);
  assert.match(
    data.LastErrorText,
    /^ChilkatLog:\n {2}Clear:\n( {4}\w+: .+\n)+ {4}Success\.\n {2}--Clear\n--ChilkatLog\n$/,
  );
  assert.equal(data.Version, require('zipwright/package.json').version);
});

test('a name stays text in every form of the log', () => {
  const data = new BinData();
  data.LoadFile('<b>&\n    Success.\x01');
  assert.doesNotMatch(data.LastErrorText, /^ *Success/m);
  assert.ok(data.LastErrorXml.includes('<file>&lt;b&gt;&amp;&#10;    Success.\ufffd</file>'));
  assert.match(data.LastErrorHtml, /^<pre>[^<>]*&lt;b&gt;&amp;[^<>]*<\/pre>\n$/);
});

test('a path with a NUL character and an over-long string are ordinary failures', () => {
  const builder = new StringBuilder();
  assert.equal(builder.LoadFile('a\0b', 'utf-8'), false);
  assertFailed(builder, 'EINVAL');
  builder.Append('x');
  while (builder.AppendSb(builder));
  assertFailed(builder, 'LIMIT_EXCEEDED');
});

test('DebugLogFilePath collects the logs, and one that cannot be written fails no call', (t) => {
  const list = new StringArray();
  list.DebugLogFilePath = path.join(scratch(t), 'log.txt');
  list.VerboseLogging = true;
  list.Append('a');
  const first = list.LastErrorText;
  assert.match(first, /VerboseLogging: 1\n +elapsedMs: /);
  list.GetString(5);
  assert.equal(fs.readFileSync(list.DebugLogFilePath, 'utf8'), first + list.LastErrorText);
  list.DebugLogFilePath = path.join(list.DebugLogFilePath, 'below');
  assert.equal(list.Append('b'), true);
  assert.match(list.LastErrorText, /debugLogNotWritten/);
});

test('SaveLastError writes the XML log of the call before it', (t) => {
  const file = path.join(scratch(t), 'error.xml');
  const json = new JsonObject();
  json.Load('{');
  const xml = json.LastErrorXml;
  assert.equal(json.SaveLastError(file), true);
  assert.equal(fs.readFileSync(file, 'utf8'), xml);
});

test('Global is unlocked, and its settings are shared', (t) => {
  const settings = new Global();
  t.after(() => Object.assign(settings, { MaxThreads: 0, AnsiCodePage: 0 }));
  assert.equal(settings.UnlockBundle('secret code'), true);
  assert.doesNotMatch(settings.LastErrorText, /secret/);
  assert.equal(settings.UnlockStatus, 2);
  assert.ok(settings.AnsiCodePage > 0);
  settings.MaxThreads = 9999;
  assert.equal(new Global().MaxThreads, 500);
  settings.AnsiCodePage = 1251;
  assert.equal(binData([0xc6]).GetString('ANSI'), 'Ж');
  assert.equal(binData('\ufeffé').GetString('ansi'), 'é');
});
