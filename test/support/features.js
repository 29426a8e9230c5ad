const { features } = require('zipwright');

const NEEDED_FEATURE = { bzip2: 'bzip2', bz2: 'bzip2', lzma: 'lzma', xz: 'lzma', zstd: 'zstd' };

/** Whether this build has the method or format of this name. */
const isBuiltIn = (name) => features[NEEDED_FEATURE[name.toLowerCase()]] ?? true;

/** Test options for what cannot do without it. */
const needsCodec = (name) => ({ skip: !isBuiltIn(name) && `this build lacks ${name}` });

module.exports = { isBuiltIn, needsCodec };
