import { readFile } from '../../../engine/files';
import type { Operation } from '../../../engine/operation';
import { fitForStub, type Target } from '../../../engine/sfx/entries';
import { iconResources, withIcon } from '../../../engine/sfx/icon';
import { settingsBlock, withoutPayload } from '../../../engine/sfx/settings';
import { type Platform, platformNamed, platformOf, readStub } from '../../../engine/sfx/stub';
import type { Destination } from '../../../engine/zip/write';
import { ZipwrightError } from '../../../error';
import { namingFile } from '../../runtime/failure';
import { note } from '../../runtime/method-call';
import { AES } from '../encryption';
import type { ZipModel } from '../model';
import { absolute } from '../paths';
import type { EntryRecord } from '../record';
import { recordsFor, writeRecords } from '../writing';

interface Stub {
  platform: Platform;
  bytes: Buffer;
  /** For messages. Empty for the package's own. */
  path: string;
}

function ownStub(zip: ZipModel): Stub {
  const platform = platformNamed(zip.ExePlatform);
  return { platform, bytes: readStub(platform), path: '' };
}

function* stubAt(path: string): Operation<Stub> {
  const bytes = withoutPayload(yield* readFile({ path }, { quiet: true }));
  const platform = platformOf(bytes);
  if (!platform) throw new ZipwrightError('EINVAL', 'the stub is not a Windows or Linux program', { path });
  return { platform, bytes, path };
}

function* withChosenIcon(zip: ZipModel, stub: Stub): Operation<Buffer> {
  if (!zip.ExeIconFile) return stub.bytes;
  if (stub.platform !== 'win32') {
    note('skipped', 'ExeIconFile: a Linux program has no icon');
    return stub.bytes;
  }
  const path = absolute(zip.ExeIconFile, 'ExeIconFile');
  const file = yield* readFile({ path }, { quiet: true });
  const icon = namingFile(path, () => iconResources(file));
  return namingFile(stub.path, () => withIcon(stub.bytes, icon));
}

function* writeWithStub(
  zip: ZipModel,
  stub: Stub,
  records: readonly EntryRecord[],
  destination: Destination,
): Operation<Buffer> {
  const settings = settingsBlock(zip.exeConfig.stubSettings());
  const prefix = Buffer.concat([yield* withChosenIcon(zip, stub), settings]);
  const target: Target = { platform: stub.platform, program: zip.AutoRun, encryption: undefined };
  const { report, output } = yield* writeRecords(zip, records, destination, {
    options(options) {
      const { encryptPassword, decryptPassword = encryptPassword } = options;
      // An opened archive that keeps its encryption has only the password that reads it.
      const hasNewPassword = encryptPassword.aes !== '';
      if (hasNewPassword) target.encryption = zip.encryption.wanted();
      return {
        ...options,
        encryptPassword: hasNewPassword ? encryptPassword : decryptPassword,
        codePage: 0,
        prefix,
        executable: true,
      };
    },
    items: (items) => fitForStub(items, target),
  });
  if (stub.platform === 'win32' && report.bytesOut >= 2 ** 32)
    note(
      'warning',
      'Windows does not start a program of 4 GiB or more: this one can only be opened as a ZIP',
    );
  return output;
}

function* writeFile(zip: ZipModel, stub: Stub, exePath: string): Operation<void> {
  const file = absolute(exePath, 'the path of the self-extractor');
  yield* writeWithStub(zip, stub, recordsFor(zip, file), { target: 'file', path: file });
}

export function WriteExe(zip: ZipModel, exePath: string): Operation<void> {
  return writeFile(zip, ownStub(zip), exePath);
}

export function* WriteExe2(
  zip: ZipModel,
  stubPath: string,
  exePath: string,
  useAes: boolean,
  keyLength: number,
  password: string,
): Operation<void> {
  const stub = yield* stubAt(absolute(stubPath, 'the path of the stub'));
  const before = { ...zip.encryption };
  if (useAes) {
    const { oldPassword } = zip.encryption;
    Object.assign(zip.encryption, {
      mode: AES,
      keyLength,
      encryptPassword: password,
      decryptPassword: oldPassword,
      chosen: true,
    });
  }
  try {
    yield* writeFile(zip, stub, exePath);
  } finally {
    Object.assign(zip.encryption, before);
  }
}

export function WriteExeToMemory(zip: ZipModel): Operation<Buffer> {
  return writeWithStub(zip, ownStub(zip), zip.records.all, { target: 'memory' });
}
