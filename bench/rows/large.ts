// Out and back, at sizes beyond 32 bits and 16 bits. What comes back is what zipwright wrote.

import { existsSync } from 'node:fs';
import type { Data } from '../data';
import type { Row } from '../row';
import { boundedMemory } from '../targets';
import { type Direction, GUNZIP, GZIP, on, UNZIP, ZIP } from './scaling';
import { zipClassRows } from './zip-class';

const hugeFile = (data: Data): string => data.fileOf(5 * 2 ** 30);

function outAndBack(
  name: string,
  what: string,
  out: Direction,
  back: Direction,
  original: (data: Data) => string,
): Row[] {
  const written = async (_data: Data, input: string): Promise<string> => {
    const output = `${input}.written`;
    if (!existsSync(output)) await (await out.contestant.prepare({ input, output }))();
    return output;
  };
  return Object.entries({ out, back: { ...back, input: written } }).map(([way, direction]) => ({
    name: `large-${name}-${way}`,
    title: `${what}, ${way}`,
    rounds: 1,
    ...on(direction, original),
    contestants: [direction.contestant],
    targets: [boundedMemory],
  }));
}

export const largeRows: Row[] = [
  ...outAndBack('entry', 'A 5 GiB ZIP entry', ZIP, UNZIP, (data) => data.folderWith(hugeFile(data))),
  ...outAndBack('gzip', 'A 5 GiB gzip file', GZIP, GUNZIP, hugeFile),
  ...outAndBack('many', 'A ZIP of 200,000 entries', ZIP, UNZIP, (data) => data.manyFiles()),
  ...zipClassRows,
];
