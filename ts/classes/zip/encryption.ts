import type { Archive, ZipRecord } from '../../engine/zip/archive';
import { ENCRYPTIONS, type Encryption, type Password } from '../../engine/zip/methods';
import { ZipwrightError } from '../../error';
import { encodeText } from '../../text/charsets';
import { invalid } from '../runtime/failure';

export const AES = 4;

/** The properties of a Zip that choose encryption, and what they mean for entries already in an archive. */
export class EncryptionSettings {
  mode = 0;
  keyLength = 128;
  zipCrypto = false;
  encryptPassword = '';
  decryptPassword = '';
  zipCryptoCharset = 'ansi';
  /** The program has chosen a kind of encryption that no archive has been written with yet. */
  chosen = false;

  /** The encryption of the Zip's own archive. The password is known only when we wrote it. */
  #existing: { encryption: Encryption; password?: string } = { encryption: 'none' };

  copy(): EncryptionSettings {
    const copy: EncryptionSettings = Object.assign(new EncryptionSettings(), this);
    copy.#existing = this.#existing;
    return copy;
  }

  /** AES wins when both kinds are on, so that a mix-up never weakens an archive. */
  wanted(): Encryption {
    if (this.mode === 0) return this.zipCrypto ? 'zipcrypto' : 'none';
    if (this.mode !== AES)
      throw new ZipwrightError('UNSUPPORTED', `Encryption is ${this.mode}: use 0 for none or 4 for AES`);
    const aes = ENCRYPTIONS.find((name) => name === `aes-${this.keyLength}`);
    if (!aes) throw invalid(`EncryptKeyLength is ${this.keyLength}: use 128, 192 or 256`);
    return aes;
  }

  opened(encryption: Encryption): void {
    this.#existing = { encryption };
    // A program that asks for encryption and then opens a plain archive means to encrypt it.
    if (encryption === 'none' && this.chosen) return;
    this.chosen = false;
    this.zipCrypto = encryption === 'zipcrypto';
    this.mode = encryption.startsWith('aes') ? AES : 0;
    if (this.mode === AES) this.keyLength = Number(encryption.slice('aes-'.length));
  }

  written(encryption: Encryption, password: string): void {
    this.#existing = password ? { encryption, password } : { encryption };
    this.chosen = false;
  }

  /** Turns off encryption that opening the archive turned on, unless the program gave a password. */
  closed(): void {
    if (!this.chosen && this.#existing.password === undefined && !this.encryptPassword) this.opened('none');
    this.#existing = { encryption: 'none' };
  }

  /** The encryption that an archived entry must be rewritten with, or undefined if it can stay as it is. */
  rewrap(entry: ZipRecord, inOwnArchive: boolean, wanted: Encryption): Encryption | undefined {
    if (entry.type === 'directory') return undefined;
    const isPlain = entry.encryption === 'none';
    if (wanted === 'none')
      return !isPlain && inOwnArchive && this.#existing.encryption !== 'none' ? wanted : undefined;
    if (!inOwnArchive) return isPlain || this.encryptPassword ? wanted : undefined;
    const oldPassword = this.#existing.password ?? this.decryptPassword;
    const isNewPassword = this.encryptPassword !== '' && this.encryptPassword !== oldPassword;
    return wanted !== this.#existing.encryption || isNewPassword || (isPlain && this.chosen)
      ? wanted
      : undefined;
  }

  /** For entries that are being re-encrypted. */
  get oldPassword(): string {
    return this.#existing.password ?? (this.decryptPassword || this.encryptPassword);
  }

  /** The charset matters only to ZipCrypto, so it must not fail a password that AES will use. */
  password(text: string, usesZipCrypto: boolean): Password {
    if (!usesZipCrypto) return { aes: text, zipCrypto: '' };
    try {
      return { aes: text, zipCrypto: encodeText(text, this.zipCryptoCharset) };
    } catch (error) {
      // The usual message would name a character of the password.
      if (!(error instanceof ZipwrightError) || error.code !== 'EILSEQ') throw error;
      throw new ZipwrightError(
        'EILSEQ',
        `the password holds a character that PwdProtCharset (${this.zipCryptoCharset}) cannot`,
      );
    }
  }
}

/** The encryption of the first encrypted entry. */
export function encryptionOf(archive: Archive): Encryption {
  return archive.encryptions.find((encryption) => encryption !== 'none') ?? 'none';
}
