// Uses every part of the package that is found or loaded only when needed. It requires nothing of ours, so that
// it can be copied into an app.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

async function usePromises({ zip, unzip }, at) {
  const text = 'every part\n'.repeat(300_000);
  // The code page needs iconv-lite.
  await zip([{ name: 'żółw.txt', data: text }], at('a.zip'), { codePage: 852, password: 'secret' });
  await unzip(at('a.zip'), at('out'), { codePage: 852, password: 'secret' });
  assert.equal(fs.readFileSync(at('out/żółw.txt'), 'utf8'), text);
  await assert.rejects(unzip(at('a.zip'), at('out'), { password: 'other' }), { code: 'WRONG_PASSWORD' });
}

// Recursion this deep would overrun a small stack.
async function useDeepTree({ zip, unzip }, at) {
  const name = `${'d/'.repeat(400)}file`;
  await zip([{ name, data: 'deep' }], at('b.zip'));
  await unzip(at('b.zip'), at('deep'));
  // The glob needs picomatch.
  await zip(at('deep'), at('c.zip'), { include: '**/file' });
  await unzip(at('c.zip'), at('again'));
  assert.equal(fs.readFileSync(at(`again/${name}`), 'utf8'), 'deep');
}

function useClasses({ Zip }) {
  for (const [ExePlatform, magic] of [
    ['linux', '\x7fELF'],
    ['win32', 'MZ'],
  ]) {
    const zip = Object.assign(new Zip(), { ExePlatform, ExeXmlConfig: '<SfxConfig></SfxConfig>' });
    zip.AddString('a.txt', 'text', 'utf-8');
    assert.ok(zip.WriteExeToMemory().toString('latin1').startsWith(magic), zip.LastErrorText);
    assert.match(zip.Version, /^\d+\.\d+\.\d+/);
  }
}

async function useEveryPart(zipwright) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'zipwright-test-'));
  try {
    const at = (name) => path.join(folder, name);
    await usePromises(zipwright, at);
    await useDeepTree(zipwright, at);
    useClasses(zipwright);
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}

module.exports = { useEveryPart };
