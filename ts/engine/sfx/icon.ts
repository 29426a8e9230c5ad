// An .ico file and an icon group resource have the same header and rows, but for the end of each row: the
// file gives the image's offset there, and the group gives its resource's number.

import { ZipwrightError } from '../../error';
import { Fields } from './fields';
import { PeImage } from './pe-image';
import { layOutResources, type Resource, readResources } from './pe-resources';

const RT_ICON = 3;
const RT_GROUP_ICON = 14;
const NEUTRAL_LANGUAGE = 0;
/** The stub's dialogs show the group with this number. */
const GROUP = 1;
const HEADER_SIZE = 6;
const FILE_ROW_SIZE = 16;
const SHARED_ROW_SIZE = 12;

// Parts may overlap, so without this a small file could ask for any amount of memory.
function checkNoLarger(resources: readonly Resource[], source: Fields): void {
  if (resources.reduce((sum, { bytes }) => sum + bytes.length, 0) > source.file.length)
    throw source.damaged('its parts overlap');
}

export function iconResources(ico: Buffer): Resource[] {
  const fields = new Fields(ico, 'the icon');
  if (ico.length < HEADER_SIZE || fields.u16(0) !== 0 || fields.u16(2) !== 1 || fields.u16(4) === 0)
    throw new ZipwrightError('EINVAL', 'the icon is not an .ico file');
  const group = [fields.bytes(0, HEADER_SIZE)];
  const resources = Array.from({ length: fields.u16(4) }, (_, index): Resource => {
    const row = HEADER_SIZE + index * FILE_ROW_SIZE;
    const number = index + 1;
    group.push(fields.bytes(row, SHARED_ROW_SIZE), Buffer.from([number & 0xff, number >> 8]));
    return {
      keys: [RT_ICON, number, NEUTRAL_LANGUAGE],
      bytes: fields.bytes(fields.u32(row + 12), fields.u32(row + 8)),
    };
  });
  checkNoLarger(resources, fields);
  return [...resources, { keys: [RT_GROUP_ICON, GROUP, NEUTRAL_LANGUAGE], bytes: Buffer.concat(group) }];
}

/** The program with `icon` in place of any that it had. */
export function withIcon(program: Buffer, icon: readonly Resource[]): Buffer {
  const image = new PeImage(program);
  const kept = readResources(image).filter(({ keys: [type] }) => type !== RT_ICON && type !== RT_GROUP_ICON);
  checkNoLarger(kept, image);
  return image.withResources((address) => layOutResources([...kept, ...icon], address));
}
