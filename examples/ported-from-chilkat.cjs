// A program in the style of Chilkat's Node.js binding. The next line is the only one that had to change.
// Usage: node examples/ported-from-chilkat.cjs FOLDER ARCHIVE DESTINATION

const chilkat = require('zipwright');

const [folder = '.', archive = 'backup.zip', destination = 'restored'] = process.argv.slice(2);

/** @param {{ LastErrorText: string }} object */
function giveUp(object) {
  console.log(object.LastErrorText);
  process.exit(1);
}

const glob = new chilkat.Global();
if (glob.UnlockBundle('any text') !== true) giveUp(glob);

const zip = new chilkat.Zip();
zip.NewZip(archive);
zip.Encryption = 4;
zip.EncryptKeyLength = 256;
zip.EncryptPassword = 'correct horse';
if (zip.AppendFiles(`${folder}/*`, true) !== true) giveUp(zip);
zip.AddString('note.txt', 'Made by the nightly backup', 'utf-8');

zip.WriteZipAsync().Run((task) => {
  if (task.GetResultBool() !== true) giveUp(zip);

  const entry = new chilkat.ZipEntry();
  for (let i = 0; i < zip.NumEntries; i++) {
    zip.EntryAt(i, entry);
    console.log(`${entry.FileName}: ${entry.UncompressedLength} bytes`);
  }

  zip.DecryptPassword = 'correct horse';
  const count = zip.Unzip(destination);
  if (count < 0) giveUp(zip);
  console.log(`Restored ${count} files`);
  zip.CloseZip();
});
