const fs = require('node:fs');
const path = require('node:path');

const shared = path.join(__dirname, '../../../shared');

/** Test options for what reads the shared folder beside the project. */
const needsShared = { skip: !fs.existsSync(shared) && 'the ../shared folder is absent' };

const readShared = (name) =>
  needsShared.skip ? [] : JSON.parse(fs.readFileSync(path.join(shared, name), 'utf8'));

/** The manifest's archives of these kinds, each with its full `path`. */
const corpus = (...kinds) =>
  readShared('corpus/manifest.json')
    .filter((item) => kinds.includes(item.kind))
    .map((item) => ({ ...item, path: path.join(shared, 'corpus', item.file) }));

module.exports = { corpus, needsShared, readShared };
