const fs = require('node:fs');
const { untar, unzip } = require('zipwright');
const { rawZip } = require('./raw-zip');
const { pax, tarOf } = require('./tar');

/** From `{ name, data?, mode? }` and `{ name, link }`, as `rawZip` takes them. */
const plainTar = (entries) =>
  tarOf(
    ...entries.flatMap(({ name, data, link, mode = 0o755 }) => [
      pax({ path: name }),
      { name: 'short', data, link, mode: mode & 0o777, type: link ? '2' : name.endsWith('/') ? '5' : '0' },
    ]),
  );

/** For what both formats must do alike: each extracts a list of entries. */
const EXTRACTORS = {
  unzip: (entries, to, options) => unzip(rawZip(entries), to, options),
  untar: (entries, to, options) => untar(plainTar(entries), to, options),
};

/** The files below `root`, as text, and its links. */
function textsIn(root, prefix = '') {
  const texts = {};
  for (const item of fs.readdirSync(root, { withFileTypes: true })) {
    const file = `${root}/${item.name}`;
    if (item.isDirectory()) Object.assign(texts, textsIn(file, `${prefix}${item.name}/`));
    else
      texts[prefix + item.name] = item.isFile()
        ? fs.readFileSync(file, 'utf8')
        : `-> ${fs.readlinkSync(file)}`;
  }
  return texts;
}

module.exports = { EXTRACTORS, plainTar, textsIn };
