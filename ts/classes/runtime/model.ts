import { appendFileSync } from 'node:fs';
import { writeFile } from '../../engine/files';
import type { Operation } from '../../engine/operation';
import { version } from '../../package';
import type { CallLog } from './log';

/** The state behind a public object, with the members that every class has. */
export class Model {
  DebugLogFilePath = '';
  LastMethodSuccess = true;
  VerboseLogging = false;

  /** The first public object that was made for this model. */
  facade: object | undefined;
  #log: CallLog | undefined;

  get LastErrorText(): string {
    return this.#log?.text ?? '';
  }

  get LastErrorXml(): string {
    return this.#log?.xml ?? '';
  }

  get LastErrorHtml(): string {
    return this.#log?.html ?? '';
  }

  get Version(): string {
    return version();
  }

  /** Makes this the log of the last call. A debug log that cannot be written does not fail the call. */
  record(log: CallLog): void {
    this.#log = log;
    if (!this.DebugLogFilePath) return;
    try {
      appendFileSync(this.DebugLogFilePath, log.text);
    } catch (error) {
      log.add('debugLogNotWritten', (error as Error).message);
    }
  }
}

export function SaveLastError(model: Model, path: string): Operation<void> {
  return writeFile({ path, bytes: Buffer.from(model.LastErrorXml) });
}
