import { alternatives, codecColumn, codecsTaking, codecsWith } from '../base/codecs';

const tarFormats: string[] = codecsWith('tarSwitch');
const otherFormats = codecsWith('isWritten').filter((format) => !tarFormats.includes(format));
const tarSwitches = codecColumn('tarSwitch').map(([, key]) => (key.length > 1 ? `--${key}` : `-${key}`));

import { FORMAT_NAMES } from '../base/formats';

export const HELP = `Usage: zipwright <command> [options]

  zip OUT PATH...            Write a ZIP archive, or a 7z if OUT ends in .7z.
                             Directories go in with all they hold.
  tar OUT PATH...            Write a tar archive, compressed as OUT's suffix says.
  extract ARCHIVE [NAME...]  Extract an archive, by default into the current directory.
  unzip, untar               The same for ZIP and tar only, with their programs' letters.
  list ARCHIVE [NAME...]     List the entries.
  test ARCHIVE [NAME...]     Read and verify the entries.
  compress [IN [OUT]]        Compress a file, by default to IN.gz. IN is kept.
  decompress [IN [OUT]]      Decompress a file, by default to IN without its suffix.

An ARCHIVE is ${alternatives([...FORMAT_NAMES, 'a compressed file'])}, told by its content.
A file named - is standard input or standard output. A NAME is an entry, a folder
or a pattern, in which * also matches slashes.

Writing:
  -0 to -9, -l, --level N    6 by default
      --zstd-level N         compress, tar: the zstd command's own level, up to 22
  -u, --update               zip: add to OUT, and replace entries unless the file is older
  -s, --split-size SIZE      zip: write volumes of this size, such as 700M
  -T, --files-from FILE      also store the paths in FILE, one on each line
  -@, --names-stdin          the same, from standard input
      --null                 the paths in such a list end in NUL, as from find -print0
  -m, --method NAME          zip: ${alternatives(codecsWith('zipMethod'))}
  -e, --encrypt              zip: ask for a password
      --encryption NAME      zip: aes-256 (the default), aes-192, aes-128 or zipcrypto
      --format NAME          ${alternatives(tarFormats)}; tar: none; compress: ${alternatives(otherFormats)}
  ${tarSwitches.join(', ').padEnd(26)} tar: the same as --format ${alternatives(tarFormats)}
      --follow-symlinks      store what links point to, not the links
      --mtime DATE           one time for all entries, for repeatable archives
  -o, --output OUT           compress, decompress: the same as giving OUT
  -c, --stdout               compress, decompress: write to standard output
  -f, --force                replace OUT even if it is a default name, or not an archive

Reading:
  -l, -t, -p                 list, test, or print the contents (untar: -l or -t, and -O)
  -d, --directory DIR        where to extract
      --strip N              drop N leading folders from each name
      --json                 list: as JSON
      --concatenated         go on through tar archives that follow one another
      --max-entries N        refuse an archive with more entries
      --max-size SIZE        refuse to extract or decompress more, such as 500M or 1G
      --max-dictionary SIZE  the most history that xz or zstd data may need; 1G by default

Backups, when writing and when extracting:
      --same-owner           owners; --numeric-owner goes by their numbers alone
      --preserve-permissions setuid, setgid, sticky and exact modes
      --xattrs               tar: extended attributes
      --hard-dereference     tar: store each name of a file in full
      --keep-symlinks        extract links that lead outside too, such as absolute ones
      --keep-directory-symlink  extract through links to folders that are there already

compress and decompress:
  -D, --dictionary FILE      for ${alternatives(codecsTaking('dictionary'))}
      --window-bits N        8 to 15, as in zlib; compress also takes --mem-level N and --strategy N

Both:
  -C DIR                     take the paths from DIR, or extract into it
  -x, --exclude NAME         leave these out
      --keep-going           report an entry that fails, and do the rest
      --code-page N          the Windows code page of names in a ZIP, such as 932
  -n, --no-overwrite         never replace a file
      --threads N            at most this many threads
  -q, --quiet                no progress bar and no summary
  -h, --help, --version

zip -r, zip -y, tar -c, unzip -o and compress -k are accepted: they say what happens anyway.

The password comes from ZIPWRIGHT_PASSWORD, which also makes zip encrypt.
Without it, a terminal is asked when one is needed.

Exit codes: 0 done, 1 a system error, 2 wrong usage, 3 damaged or unsupported input,
4 a missing or wrong password, 5 an unsafe name or a limit, 130 interrupted.`;
