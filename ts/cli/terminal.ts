import { closeSync, openSync } from 'node:fs';
import { createInterface } from 'node:readline/promises';
import { type Readable, Writable } from 'node:stream';
import { ReadStream } from 'node:tty';
import { type Progress, ZipwrightError } from '../index';
import { UsageError } from './arguments';

const interrupted = (): Error => new ZipwrightError('ABORTED', 'the operation was aborted');

// Controls could drive the terminal, and direction marks could disguise a name.
const UNPRINTABLE = /[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029]/gu;

/** Escapes in JSON's way, so it is also safe to apply to JSON text. */
export function printable(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function formatSize(bytes: number): string {
  const power = Math.min(Math.floor(Math.log10(Math.max(bytes, 1)) / 3), 4);
  return power === 0 ? `${bytes} B` : `${(bytes / 1000 ** power).toFixed(1)} ${' kMGT'[power]}B`;
}

const BAR_WIDTH = 30;
const REDRAW_MS = 50;
const CLEAR_LINE = '\r\x1b[K';

let drawnAt = Number.NEGATIVE_INFINITY;

/** Runs `work` with a progress bar, when standard error is a terminal. */
export async function withProgress<Result>(
  quiet: boolean | undefined,
  work: (onProgress?: (progress: Progress) => void) => Promise<Result>,
): Promise<Result> {
  if (quiet || !process.stderr.isTTY) return work();
  const draw = ({ bytesDone, bytesTotal }: Progress): void => {
    if (performance.now() - drawnAt < REDRAW_MS) return;
    drawnAt = performance.now();
    const share = bytesTotal ? bytesDone / bytesTotal : 0;
    const bar = `[${'#'.repeat(Math.floor(share * BAR_WIDTH)).padEnd(BAR_WIDTH)}] ${Math.floor(share * 100)}% `;
    process.stderr.write(`${CLEAR_LINE}${bytesTotal ? bar : ''}${formatSize(bytesDone)}`);
  };
  try {
    return await work(draw);
  } finally {
    process.stderr.write(CLEAR_LINE);
  }
}

// Standard input may be carrying the archive.
function openKeyboard(): ReadStream | undefined {
  if (process.stdin.isTTY) return process.stdin;
  if (!process.stderr.isTTY) return undefined;
  let descriptor: number | undefined;
  try {
    descriptor = openSync('/dev/tty', 'r');
    return new ReadStream(descriptor);
  } catch {
    if (descriptor !== undefined) closeSync(descriptor);
    return undefined;
  }
}

/** The answer to each prompt, typed without echo. Undefined when there is no terminal to ask. */
export async function askSecrets(prompts: string[], signal: AbortSignal): Promise<string[] | undefined> {
  const input = openKeyboard();
  if (!input) return undefined;
  const hidden = new Writable({ write: (_chunk, _encoding, done) => done() });
  const terminal = createInterface({ input, output: hidden, terminal: true, signal });
  terminal.on('SIGINT', () => terminal.close());
  const lines = terminal[Symbol.asyncIterator]();
  try {
    const answers: string[] = [];
    for (const prompt of prompts) {
      // A progress bar may be on the line, and is drawn again at its next report.
      drawnAt = Number.NEGATIVE_INFINITY;
      process.stderr.write(process.stderr.isTTY ? CLEAR_LINE + prompt : prompt);
      const line = await lines.next();
      process.stderr.write('\n');
      if (line.done) throw interrupted();
      answers.push(line.value);
    }
    return answers;
  } finally {
    terminal.close();
    if (input !== process.stdin) input.destroy();
  }
}

export function binaryOutput(): Writable {
  if (process.stdout.isTTY) throw new UsageError('compressed data will not be written to a terminal');
  return process.stdout;
}

/** Standard input, which an interruption ends even while nothing arrives. */
export function standardInput(signal: AbortSignal): Readable {
  signal.addEventListener('abort', () => process.stdin.destroy(interrupted()));
  return process.stdin;
}
