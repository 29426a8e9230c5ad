export const HELP = `Usage: zipwright <command> [options]

  zip OUT PATH...          Write an archive. Directories go in with all they hold.
  unzip ARCHIVE [-d DIR]   Extract an archive, by default into the current directory.
  list ARCHIVE [--json]    List the entries.
  test ARCHIVE             Read and verify every entry.
  compress [IN [OUT]]      Compress a file, by default to IN.gz. IN is kept.
  decompress [IN [OUT]]    Decompress a file, by default to IN without its suffix.

A file named - is standard input or standard output.

Options:
  -l, --level N            0 to 9; 6 by default
  -m, --method NAME        zip: store, deflate, deflate64, bzip2, lzma, xz, zstd or ppmd
  -e, --encrypt            zip: ask for a password
      --encryption NAME    zip: aes-256 (the default), aes-192, aes-128 or zipcrypto
      --follow-symlinks    zip: store what links point to, not the links
      --mtime DATE         zip: one time for all entries, for repeatable archives
      --code-page N        the Windows code page of names, such as 932
  -d, --directory DIR      unzip: where to extract
      --max-entries N      refuse an archive with more entries
      --max-size N         refuse to extract or decompress more bytes
      --format NAME        gzip, zlib, deflate, bzip2 or lzw
  -o, --output OUT         compress, decompress: the same as giving OUT
  -f, --force              compress, decompress: replace the default OUT if it exists
  -n, --no-overwrite       never replace a file
      --threads N          at most this many threads
  -q, --quiet              no progress bar and no summary
  -h, --help               this text
      --version            the version

The password comes from ZIPWRIGHT_PASSWORD, which also makes zip encrypt. Without it, a
terminal is asked when one is needed.

Exit codes: 0 done, 1 a system error, 2 wrong usage, 3 damaged or unsupported input,
4 a missing or wrong password, 5 an unsafe name or a limit, 130 interrupted.`;
