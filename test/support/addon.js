const path = require('node:path');

/** The addon that is being tested. */
const addonFile =
  process.env.ZIPWRIGHT_ADDON ?? path.join(__dirname, '../../build/addon/Release/zipwright.node');

const onMusl = process.platform === 'linux' && !process.report.getReport().header.glibcVersionRuntime;
const libcTag = process.platform === 'linux' ? (onMusl ? '.musl' : '.glibc') : '';

/** Where it would be in prebuilds/. */
const prebuildName = `${process.platform}-${process.arch}/zipwright${libcTag}.node`;

module.exports = { addonFile, onMusl, prebuildName };
