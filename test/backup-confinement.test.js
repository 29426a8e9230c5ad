// No option for faithful copies lets an archive, or two in turn, change anything outside the destination.

const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { untar, unzip } = require('zipwright');
const { EXTRACTORS, textsIn } = require('./support/extracting');
const { EVERYTHING } = require('./support/faithful-tree');
const { scratch, writeTree } = require('./support/files');
const { extraField, fields, rawZip } = require('./support/raw-zip');
const { pax, tarOf } = require('./support/tar');
const { posixOnly } = require('./support/tools');
const { inside } = require('./support/zips');

const OPTIONS = {
  owner: { preserve: ['owner'] },
  xattrs: { preserve: ['xattrs'] },
  specialBits: { preserve: ['specialBits'] },
  symlinks: { symlinks: 'keep' },
  keepFolderLinks: { keepFolderLinks: true },
  'every option': { preserve: EVERYTHING, symlinks: 'keep', keepFolderLinks: true },
};

// Every entry asks for an owner, attributes and all the mode bits.
const GREEDY = pax({ uid: 4321, gid: 4321, 'SCHILY.xattr.user.a': 'x', 'SCHILY.xattr.trusted.a': 'x' });
const OWNER_FIELD = extraField(0x7875, fields([1, 1], [1, 4], [4, 4321], [1, 4], [4, 4321]));
const typeOf = ({ name, link, hard }) => (hard ? '1' : link ? '2' : name.endsWith('/') ? '5' : '0');
const UNIX_TYPES = { 0: 0o100000, 1: 0o100000, 2: 0o120000, 5: 0o40000 };
const FORMATS = {
  untar: (entries, ...rest) =>
    untar(
      tarOf(
        ...entries.flatMap((entry) => [
          GREEDY,
          pax({ linkpath: entry.hard ?? entry.link ?? '' }),
          { name: entry.name, type: typeOf(entry), mode: 0o7777 },
        ]),
      ),
      ...rest,
    ),
  unzip: (entries, ...rest) =>
    unzip(
      rawZip(
        entries.map((entry) => ({ ...entry, extra: OWNER_FIELD, mode: UNIX_TYPES[typeOf(entry)] | 0o7777 })),
      ),
      ...rest,
    ),
};

/** Any change to a file, also of its owner, mode, attributes or number of names, moves its change time. */
const stateOf = (at) =>
  ['', 'outside', 'outside/victim'].map((name) => {
    const { ctimeNs, mtimeNs, mode, uid, nlink, size } = fs.lstatSync(at(name), { bigint: true });
    return [name, ctimeNs, mtimeNs, mode, uid, nlink, size];
  });

const linksTo = (at) => [
  [{ name: 'door', link: at('outside') }],
  [{ name: 'door', link: '../outside' }],
  [{ name: 'door', link: '../outside/victim' }],
  [{ name: 'door', link: `${at('dest')}/../outside` }],
  [
    { name: 'here', link: '.' },
    { name: 'door', link: 'here/../outside' },
  ],
  [{ name: 'door', link: 'door' }],
];
const USES = [
  [{ name: 'door' }],
  [{ name: 'door/' }],
  [{ name: 'door/victim' }],
  [{ name: 'door/new/' }, { name: 'door/link', link: 'victim' }],
  [
    { name: 'copy', hard: 'door/victim' },
    { name: 'same', hard: 'door' },
  ],
];

for (const [format, extract] of Object.entries(FORMATS)) {
  for (const [name, options] of Object.entries(OPTIONS)) {
    test(`${format} with ${name} changes nothing outside, in one archive or two`, posixOnly, async (t) => {
      const at = inside(writeTree(scratch(t), { 'outside/victim': 'untouched', 'dest/': '' }));
      const before = stateOf(at);
      const attempt = (entries, more) =>
        extract(entries, at('dest'), { ...options, ...more, keepGoing: true });
      const empty = () => {
        for (const each of fs.readdirSync(at('dest'))) fs.rmSync(at('dest', each), { recursive: true });
      };
      for (const links of linksTo(at)) {
        for (const uses of USES) {
          await attempt([...links, ...uses]);
          empty();
          await attempt(links, { symlinks: 'keep' });
          assert.equal(fs.readlinkSync(at('dest/door')), links.at(-1).link);
          await attempt(uses);
          empty();
          assert.deepEqual(stateOf(at), before, JSON.stringify([links, uses]));
        }
      }
    });
  }

  test(
    `${format} replaces a file that has a name outside too, and leaves that one alone`,
    posixOnly,
    async (t) => {
      const at = inside(writeTree(scratch(t), { victim: 'untouched', 'dest/': '' }));
      fs.linkSync(at('victim'), at('dest/shared'));
      const { mode, uid, mtimeMs } = fs.statSync(at('victim'));
      await extract(
        [{ name: 'second', hard: 'shared' }, { name: 'shared' }],
        at('dest'),
        OPTIONS['every option'],
      );
      const after = fs.statSync(at('victim'));
      assert.deepEqual([after.mode, after.uid, after.mtimeMs, after.size], [mode, uid, mtimeMs, 9]);
    },
  );
}

for (const [format, extract] of Object.entries(EXTRACTORS)) {
  test(
    `${format}: keepFolderLinks goes through links that stay inside, and refuses others`,
    posixOnly,
    async (t) => {
      const at = inside(
        writeTree(scratch(t), { 'to/usr/lib/old': 'old', 'to/file': 'file', 'outside/': '' }),
      );
      const links = {
        lib: 'usr/lib',
        'usr/lib64': '../lib',
        abs: at('to/usr'),
        out: '../outside',
        broken: 'file',
      };
      for (const [name, target] of Object.entries(links)) fs.symlinkSync(target, at('to', name));
      const entries = [
        { name: 'lib/' },
        { name: 'lib/a', data: 'a' },
        { name: 'usr/lib64/new/b', data: 'b' },
        { name: 'abs/c', data: 'c' },
        { name: 'lib/up', link: '../../file' },
        { name: 'broken/' },
        { name: 'out/' },
        { name: 'out/d', data: 'd' },
      ];
      const { skipped } = await extract(entries, at('to'), { keepFolderLinks: true, keepGoing: true });
      assert.deepEqual(
        skipped.map(({ name, code }) => [name, code]),
        [
          ['out', 'UNSAFE_PATH'],
          ['out/d', 'UNSAFE_PATH'],
        ],
      );
      assert.deepEqual(textsIn(at()), {
        'to/abs': `-> ${links.abs}`,
        'to/file': 'file',
        'to/lib': '-> usr/lib',
        'to/out': '-> ../outside',
        'to/usr/c': 'c',
        'to/usr/lib/a': 'a',
        'to/usr/lib/new/b': 'b',
        'to/usr/lib/old': 'old',
        'to/usr/lib/up': '-> ../../file',
        'to/usr/lib64': '-> ../lib',
      });
    },
  );

  test(`${format}: a link is judged where it lands, not where its name says`, posixOnly, async (t) => {
    const to = writeTree(scratch(t), { 'a/b/': '' });
    fs.symlinkSync('../..', `${to}/a/b/top`);
    const { skipped } = await extract([{ name: 'a/b/top/up', link: '../secret' }], to, {
      keepFolderLinks: true,
    });
    assert.deepEqual([skipped.length, textsIn(to)], [1, { 'a/b/top': '-> ../..' }]);
  });
}
