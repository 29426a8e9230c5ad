import { ZipwrightError } from '../../error';

/** Little-endian fields of a file that cannot be trusted. One that lies outside it is `CORRUPT`. */
export class Fields {
  constructor(
    readonly file: Buffer,
    private readonly what: string,
  ) {}

  damaged(reason: string): ZipwrightError {
    return new ZipwrightError('CORRUPT', `${this.what} is damaged: ${reason}`);
  }

  bytes(offset: number, length: number): Buffer {
    if (offset + length > this.file.length)
      throw this.damaged(`it has ${this.file.length} bytes, but refers to ${length} at offset ${offset}`);
    return this.file.subarray(offset, offset + length);
  }

  u16(offset: number): number {
    return this.bytes(offset, 2).readUInt16LE();
  }

  u32(offset: number): number {
    return this.bytes(offset, 4).readUInt32LE();
  }
}
