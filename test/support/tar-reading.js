// What Python finds in a tar that we wrote.

const fs = require('node:fs');
const { buffer } = require('node:stream/consumers');
const { tarStream } = require('zipwright');
const { python } = require('./tools');

const LIST = `
import hashlib, json, sys, tarfile
with tarfile.open(sys.argv[1], encoding='utf8') as archive:
    def describe(i):
        data = archive.extractfile(i).read() if i.isreg() else b''
        return dict(name=i.name, type=i.type.decode(), size=i.size, mode=i.mode, mtime=i.mtime, link=i.linkname,
            owner=[i.uid, i.gid, i.uname, i.gname], pax=list(i.pax_headers),
            text=data[:100].decode('utf8', 'replace'), sha256=hashlib.sha256(data).hexdigest())
    print(json.dumps([describe(i) for i in archive]))`;

/** A byte that is not UTF-8 is a lone surrogate in a name, as it is for us. */
const membersOf = (file) => python(LIST, file);

/** `[name, what]` in order: a file's text, `-> target` for a symbolic link, `= target` for a hard one, or `dir`. */
const outlineOf = (file) =>
  membersOf(file).map(({ name, type, text, link }) => [
    name,
    { 0: text, 1: `= ${link}`, 2: `-> ${link}`, 5: 'dir' }[type],
  ]);

/** As `tar`, but through `tarStream`. The file is written only if the stream ends well. */
async function tarByStream(source, file, options) {
  let summary;
  const stream = tarStream(source, options).on('summary', (given) => {
    summary = given;
  });
  fs.writeFileSync(file, await buffer(stream));
  return summary;
}

module.exports = { membersOf, outlineOf, tarByStream };
