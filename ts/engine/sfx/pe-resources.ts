// A Windows program's resources: a tree with a level each for the type, the name and the language.

import { ZipwrightError } from '../../error';
import { type PeImage, roundUp } from './pe-image';

export type ResourceKey = string | number;

export interface Resource {
  keys: readonly [type: ResourceKey, name: ResourceKey, language: ResourceKey];
  bytes: Buffer;
}

const LEVELS = 3;
const TABLE_SIZE = 16;
const ROW_SIZE = 8;
const LEAF_SIZE = 16;
/** Marks a key as the offset of a string, and a target as that of another table. */
const INDIRECT = 0x80000000;
/** A limit on the rows and name characters that are read. Tables can be shared, so a small file could describe billions. */
const MOST_WORK = 1_000_000;

export function readResources(image: PeImage): Resource[] {
  if (image.resourceAddress === 0) return [];
  const root = image.offsetOf(image.resourceAddress);
  const resources: Resource[] = [];
  let work = 0;
  const stringAt = (at: number): string => image.bytes(at + 2, 2 * image.u16(at)).toString('utf16le');

  function readTable(table: number, above: ResourceKey[]): void {
    const rows = image.u16(table + 12) + image.u16(table + 14);
    for (let row = 0; row < rows; row++) {
      const id = image.u32(table + TABLE_SIZE + row * ROW_SIZE);
      const target = image.u32(table + TABLE_SIZE + row * ROW_SIZE + 4);
      const key = id >= INDIRECT ? stringAt(root + id - INDIRECT) : id;
      work += 1 + (typeof key === 'string' ? key.length : 0);
      if (work > MOST_WORK) throw new ZipwrightError('LIMIT_EXCEEDED', 'the program has too many resources');
      const keys = [...above, key];
      if (target >= INDIRECT !== keys.length < LEVELS)
        throw image.damaged('its resources are not three levels deep');
      if (target >= INDIRECT) {
        readTable(root + target - INDIRECT, keys);
      } else {
        const size = image.u32(root + target + 4);
        const bytes = image.bytes(size === 0 ? 0 : image.offsetOf(image.u32(root + target)), size);
        resources.push({ keys: keys as unknown as Resource['keys'], bytes });
      }
    }
  }
  readTable(root, []);
  return resources;
}

/** A name ignores case, as in Windows. A number may be given as `101` or `#101`. */
export function findResources(image: PeImage, name: string): Buffer[] {
  const number = /^#?\d+$/.test(name) ? Number(name.replace('#', '')) : undefined;
  return readResources(image)
    .filter(({ keys: [, key] }) =>
      typeof key === 'string' ? key.toUpperCase() === name.toUpperCase() : key === number,
    )
    .map(({ bytes }) => bytes);
}

// Windows uses binary search, so a table is sorted: strings first, then numbers.
function compareKeys(a: ResourceKey, b: ResourceKey): number {
  if (typeof a !== typeof b) return typeof a === 'string' ? -1 : 1;
  return a < b ? -1 : a > b ? 1 : 0;
}

function groupByKey(resources: readonly Resource[], level: number): [ResourceKey, Resource[]][] {
  const groups = new Map<ResourceKey, Resource[]>();
  for (const resource of resources) {
    const key = resource.keys[level] as ResourceKey;
    if (!groups.get(key)?.push(resource)) groups.set(key, [resource]);
  }
  return [...groups].sort(([a], [b]) => compareKeys(a, b));
}

/** The tree, for a section that will be at `address` in memory. */
export function layOutResources(resources: readonly Resource[], address: number): Buffer {
  const parts: Buffer[] = [];
  let size = 0;
  function place(bytes: Buffer): number {
    const offset = size;
    size = roundUp(offset + bytes.length, 8);
    parts.push(bytes, Buffer.alloc(size - offset - bytes.length));
    return offset;
  }
  function placeKey(key: ResourceKey): number {
    if (typeof key === 'number') return key;
    return INDIRECT + place(Buffer.from(String.fromCharCode(key.length) + key, 'utf16le'));
  }
  function placeLeaf({ bytes }: Resource): number {
    const leaf = Buffer.alloc(LEAF_SIZE);
    const offset = place(leaf);
    leaf.writeUInt32LE(address + place(bytes), 0);
    leaf.writeUInt32LE(bytes.length, 4);
    return offset;
  }
  function placeTable(members: readonly Resource[], level: number): number {
    const groups = groupByKey(members, level);
    if (groups.length > 0xffff)
      throw new ZipwrightError('LIMIT_EXCEEDED', 'the program has too many resources');
    const table = Buffer.alloc(TABLE_SIZE + groups.length * ROW_SIZE);
    const offset = place(table);
    const strings = groups.filter(([key]) => typeof key === 'string').length;
    table.writeUInt16LE(strings, 12);
    table.writeUInt16LE(groups.length - strings, 14);
    for (const [row, [key, group]] of groups.entries()) {
      const target =
        level + 1 < LEVELS ? INDIRECT + placeTable(group, level + 1) : placeLeaf(group[0] as Resource);
      table.writeUInt32LE(placeKey(key), TABLE_SIZE + row * ROW_SIZE);
      table.writeUInt32LE(target, TABLE_SIZE + row * ROW_SIZE + 4);
    }
    return offset;
  }
  placeTable(resources, 0);
  return Buffer.concat(parts);
}
