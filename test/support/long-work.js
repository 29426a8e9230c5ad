const path = require('node:path');
const { Zip } = require('zipwright');
const { prose } = require('./data');
const { scratch } = require('./files');

const CONTENTS = prose(1 << 18);
const ENTRY_COUNT = 24;

/** A Zip with enough to write for progress to be reported, and the empty folder that it writes to. */
function pendingZip(t) {
  const folder = scratch(t);
  const zip = new Zip();
  zip.NewZip(path.join(folder, 'out.zip'));
  for (let index = 0; index < ENTRY_COUNT; index++) zip.AddData(`${index}.txt`, CONTENTS);
  return { zip, folder };
}

/** Runs a task in the background, and resolves to what its callback receives. */
const finish = (task) => new Promise((resolve) => task.Run(resolve));

module.exports = { CONTENTS, ENTRY_COUNT, finish, pendingZip };
