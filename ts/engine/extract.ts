// What extraction takes and gives, for ZIP and tar alike. native/extract/destination.h says what they mean.

import { RecordReader } from './records';

export interface ExtractOptions {
  overwrite: boolean;
  onlyNewer?: boolean;
  skipAccessDenied?: boolean;
  clearReadOnly?: boolean;
}

/** Something that was left out without failing the operation. */
export interface Skipped {
  name: string;
  reason: string;
}

export interface ExtractReport {
  /** Links too. */
  files: number;
  directories: number;
  bytes: number;
  skipped: Skipped[];
}

export function readExtractReport(bytes: Buffer): ExtractReport {
  const records = new RecordReader(bytes);
  const report: ExtractReport = {
    files: records.count(),
    directories: records.count(),
    bytes: records.count(),
    skipped: [],
  };
  while (!records.atEnd) report.skipped.push({ name: records.text(), reason: records.text() });
  return report;
}
