// The headers of a Windows program or DLL, after Microsoft's "PE Format".

import { ZipwrightError } from '../../error';
import { Fields } from './fields';

const SECTION_HEADER_SIZE = 40;
const MOST_SECTIONS = 96;
const LARGEST_ALIGNMENT = 0x10000;
const READABLE_DATA = 0x40000040;

/** Offsets in the optional header. */
const OPTIONAL = { sectionAlignment: 32, fileAlignment: 36, imageSize: 56, headersSize: 60, checksum: 64 };
/** Where the data directories begin in it, by its magic: PE32 and PE32+. */
const DIRECTORIES: Record<number, number | undefined> = { 267: 96, 523: 112 };
const RESOURCES = 2;
const SIGNATURE = 4;

interface Section {
  header: number;
  memorySize: number;
  address: number;
  fileSize: number;
  offset: number;
}

export const roundUp = (value: number, unit: number): number => Math.ceil(value / unit) * unit;

export class PeImage extends Fields {
  readonly #fileHeader: number;
  readonly #optional: number;
  readonly #directories: number;
  readonly #sections: Section[];
  readonly #tableEnd: number;

  constructor(file: Buffer) {
    super(file, 'the Windows program');
    if (
      file.toString('latin1', 0, 2) !== 'MZ' ||
      this.bytes(this.u32(0x3c), 4).toString('latin1') !== 'PE\0\0'
    )
      throw new ZipwrightError('NOT_AN_ARCHIVE', 'not a Windows program or DLL: it has no PE header');
    this.#fileHeader = this.u32(0x3c) + 4;
    this.#optional = this.#fileHeader + 20;
    const directories = DIRECTORIES[this.u16(this.#optional)];
    if (directories === undefined) throw this.damaged('it is neither PE32 nor PE32+');
    this.#directories = this.#optional + directories;
    const count = this.u16(this.#fileHeader + 2);
    if (count > MOST_SECTIONS) throw this.damaged(`it claims ${count} sections`);
    const table = this.#optional + this.u16(this.#fileHeader + 16);
    this.#tableEnd = table + count * SECTION_HEADER_SIZE;
    this.#sections = Array.from({ length: count }, (_, index) =>
      this.#section(table + index * SECTION_HEADER_SIZE),
    );
  }

  /** Where the resource tree is in memory, or 0 without one. */
  get resourceAddress(): number {
    return this.#hasDirectory(RESOURCES) ? this.u32(this.#directories + 8 * RESOURCES) : 0;
  }

  /** Where the file holds what is at `address` in memory. */
  offsetOf(address: number): number {
    const section = this.#sectionAt(address);
    if (!section) throw this.damaged(`no section holds the address ${address}`);
    return section.offset + address - section.address;
  }

  /**
   * The file with new resources, which `build` lays out for an address. They take the last section, a new
   * one if need be, so nothing else moves. A signature no longer holds, and is dropped.
   */
  withResources(build: (address: number) => Buffer): Buffer {
    const old = this.#sectionAt(this.resourceAddress);
    const isLast = old?.address === this.resourceAddress && old === this.#sections.at(-1);
    const replaces = isLast && old.offset >= this.#tableEnd && old.offset + old.fileSize === this.file.length;
    const kept = replaces ? this.#sections.slice(0, -1) : this.#sections;
    const header = replaces ? old.header : this.#freeSectionHeader();
    const memoryUnit = this.#alignment(OPTIONAL.sectionAlignment);
    const fileUnit = this.#alignment(OPTIONAL.fileAlignment);
    const ends = kept.map(({ address, memorySize, fileSize }) => address + (memorySize || fileSize));
    const address = roundUp(Math.max(memoryUnit, ...ends), memoryUnit);
    if (address >= 2 ** 31) throw this.damaged('its sections do not fit in memory');
    const resources = build(address);
    const start = this.file.subarray(0, replaces ? old.offset : undefined);
    const offset = roundUp(start.length, fileUnit);
    const fileSize = roundUp(resources.length, fileUnit);

    const out = Buffer.concat([start], offset + fileSize);
    resources.copy(out, offset);
    // Some tools look for resources by the section's name.
    if (old) out.write('.oldrsrc', old.header, 'latin1');
    out.write('.rsrc\0\0\0', header, 'latin1');
    const put = (at: number, ...values: number[]): void => {
      for (const [index, value] of values.entries()) out.writeUInt32LE(value, at + 4 * index);
    };
    put(header + 8, resources.length, address, fileSize, offset, 0, 0, 0, READABLE_DATA);
    put(this.#optional + OPTIONAL.imageSize, roundUp(address + resources.length, memoryUnit));
    put(this.#optional + OPTIONAL.checksum, 0);
    put(this.#directories + 8 * RESOURCES, address, resources.length);
    if (this.#hasDirectory(SIGNATURE)) put(this.#directories + 8 * SIGNATURE, 0, 0);
    out.writeUInt16LE(kept.length + 1, this.#fileHeader + 2);
    return out;
  }

  #section(header: number): Section {
    const field = (offset: number): number => this.u32(header + offset);
    return { header, memorySize: field(8), address: field(12), fileSize: field(16), offset: field(20) };
  }

  #sectionAt(wanted: number): Section | undefined {
    return this.#sections.find(({ address, fileSize }) => wanted >= address && wanted < address + fileSize);
  }

  #hasDirectory(index: number): boolean {
    return index < this.u32(this.#directories - 4) && this.#directories + 8 * (index + 1) <= this.#tableEnd;
  }

  #alignment(field: number): number {
    const unit = this.u32(this.#optional + field);
    if (unit === 0 || unit > LARGEST_ALIGNMENT) throw this.damaged(`it claims an alignment of ${unit}`);
    return unit;
  }

  #freeSectionHeader(): number {
    const fits = this.#tableEnd + SECTION_HEADER_SIZE <= this.u32(this.#optional + OPTIONAL.headersSize);
    if (
      !fits ||
      !this.#hasDirectory(RESOURCES) ||
      this.bytes(this.#tableEnd, SECTION_HEADER_SIZE).some(Boolean)
    )
      throw new ZipwrightError(
        'UNSUPPORTED',
        "the program's headers have no room for a section of resources",
      );
    return this.#tableEnd;
  }
}
