// The log of one call. It holds facts; the three text forms are made only when someone reads them.

import { shortened, shortenedSentence, ZipwrightError } from '../../error';
import { version } from '../../package';
import { escapeXml } from '../../text/xml';

type Line = readonly [name: string, value: string];

const ROOT = 'ChilkatLog';

// A file name may hold a line break, and must not be able to pose as a line of the log.
function oneLine(value: string): string {
  return value.replace(
    /[\p{Cc}\u2028\u2029]/gu,
    (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function errorLines(error: unknown): Line[] {
  if (!(error instanceof ZipwrightError)) {
    return [
      ['error', error instanceof Error ? `${error.name}: ${error.message}` : `a ${typeof error} was thrown`],
    ];
  }
  const lines: Line[] = [
    ['code', error.code],
    ['error', error.message],
    ['file', shortened(error.path ?? '')],
    ['entry', shortened(error.entry ?? '')],
  ];
  return lines.filter(([, value]) => value !== '');
}

export class CallLog {
  failure: { error: unknown } | undefined;
  #notes: Line[] | undefined;

  constructor(
    readonly member: string,
    readonly verbose: boolean,
  ) {}

  add(name: string, value: string): void {
    this.#notes ??= [];
    this.#notes.push([name, shortenedSentence(value)]);
  }

  get text(): string {
    const body = [...this.#lines().map(([name, value]) => `${name}: ${oneLine(value)}`), this.#verdict()];
    const section = [`${this.member}:`, ...body.map((line) => `  ${line}`), `--${this.member}`];
    return [`${ROOT}:`, ...section.map((line) => `  ${line}`), `--${ROOT}`, ''].join('\n');
  }

  get xml(): string {
    const lines: Line[] = [...this.#lines(), ['result', this.#verdict()]];
    const body = lines.map(([name, value]) => `    <${name}>${escapeXml(value)}</${name}>`);
    return [`<${ROOT}>`, `  <${this.member}>`, ...body, `  </${this.member}>`, `</${ROOT}>`, ''].join('\n');
  }

  get html(): string {
    return `<pre>${this.text.split('\n').map(escapeXml).join('\n')}</pre>\n`;
  }

  #verdict(): string {
    return this.failure ? 'Failed.' : 'Success.';
  }

  #lines(): Line[] {
    return [
      ['ZipwrightVersion', version()],
      ['Architecture', `${process.platform} ${process.arch}`],
      ['Language', `Node.js ${process.versions.node}`],
      ['VerboseLogging', this.verbose ? '1' : '0'],
      ...(this.#notes ?? []),
      ...(this.failure ? errorLines(this.failure.error) : []),
    ];
  }
}
