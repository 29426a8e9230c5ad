// Kinds of data that pull a deflate compressor in different directions. Each is made from a fixed seed, or
// found on this machine.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { filesUnder, ROOT } from './system';

/** Gives a whole number below `limit`. */
type Draw = (limit: number) => number;
type Kind = (size: number) => Buffer;

function seeded(): Draw {
  let state = 0x2545f491;
  return (limit) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return Math.floor(((state >>> 0) / 2 ** 32) * limit);
  };
}

const pick = (draw: Draw, choices: string[]): string => choices[draw(choices.length)] ?? '';
const several = (count: number, make: (index: number) => string | number): (string | number)[] =>
  Array.from({ length: count }, (_, index) => make(index));

function made(record: (draw: Draw, index: number) => string | ArrayBufferView): Kind {
  return (size) => {
    const draw = seeded();
    const bytes = Buffer.alloc(size);
    for (let at = 0, index = 0; at < size; index++) {
      const part = record(draw, index);
      at += typeof part === 'string' ? bytes.write(part, at) : Buffer.from(part.buffer).copy(bytes, at);
    }
    return bytes;
  };
}

function found(suffix: string): Kind {
  return (size) => {
    const folder = join(ROOT, 'node_modules');
    const names = filesUnder(folder).filter((name) => name.endsWith(suffix));
    const starts = names.map((name) => readFileSync(join(folder, name)).subarray(0, 100_000));
    return Buffer.alloc(size, Buffer.concat(starts));
  };
}

const noise = made((draw) => Uint8Array.from({ length: 4096 }, () => draw(256)));

const WORDS = 'order user cart item price stock query cache token session'.split(' ');
const COLUMNS = [
  ['north', 'south', 'east', 'west'],
  ['electronics', 'clothing', 'groceries', 'furniture', 'toys'],
  ['pending', 'shipped', 'delivered'],
  ['card', 'cash', 'transfer'],
];

const timeOf = (index: number): string => new Date(1_700_000_000_000 + 137 * index).toISOString();

function stackTrace(draw: Draw, index: number): string {
  const site = draw(12);
  const frames = several(6 + site, (depth) => {
    const word = WORDS[(site * depth + depth) % WORDS.length];
    return `\tat com.example.shop.${word}.Service.handle(Service.java:${20 + ((site * 7 + depth * 13) % 40)})\n`;
  });
  return `${timeOf(index)} ERROR request ${draw(100_000)} failed\njava.lang.IllegalStateException\n${frames.join('')}`;
}

export const KINDS: Record<string, Kind> = {
  JavaScript: found('.js'),
  Markdown: found('.md'),
  'machine code': (size) => {
    const program = readFileSync(process.execPath);
    return Buffer.alloc(size, program.subarray(program.length >> 2));
  },
  'access log': made(
    (draw, index) =>
      `10.0.${draw(4)}.${draw(256)} [${timeOf(index)}] "GET /api/${pick(draw, WORDS)}/${draw(5000)} HTTP/1.1" ` +
      `${pick(draw, ['200', '200', '200', '304', '404'])} ${draw(20_000)}\n`,
  ),
  'JSON records': made((draw, id) => {
    const tags = several(draw(4), () => pick(draw, WORDS));
    return `${JSON.stringify({ id, created: timeOf(id), active: draw(2) === 0, score: draw(1000) / 10, tags })},`;
  }),
  'indented JSON': made((draw, id) => {
    const attributes = {
      enabled: draw(2) === 0,
      owner: null,
      label: pick(draw, WORDS),
      note: 'Not described',
    };
    return `${JSON.stringify({ id, type: pick(draw, WORDS.slice(0, 3)), attributes }, null, 4)},\n`;
  }),
  'one log line, repeated': made(
    (_, index) => `${timeOf(index)} INFO the health check of the database passed\n`,
  ),
  'stack traces': made(stackTrace),
  'CSV of categories': made((draw) => `${COLUMNS.map((column) => pick(draw, column)).join()}\n`),
  'CSV of numbers': made((draw, id) => `${id},${several(5, () => draw(1_000_000) / 100).join()}\n`),
  'true, false and null': made((draw) => pick(draw, ['true,', 'false,', 'null,'])),
  'rows of 0 and 1': made((draw) => `${several(40, () => draw(2)).join()}\n`),
  'ten words': made((draw) => `${pick(draw, WORDS)} `),
  DNA: made((draw) => `${several(70, () => 'ACGT'.charAt(draw(4))).join('')}\n`),
  base64: (size) => Buffer.from(noise(size).toString('base64').slice(0, size)),
  'floating-point numbers': made((draw, index) => Float32Array.of(Math.sin(index / 500) + draw(1000) / 1e5)),
  'sparse integers': made((draw) => Int32Array.of(draw(10) === 0 ? draw(1000) : 0)),
  'a period of 20 KB': (size) => Buffer.alloc(size, noise(20_000)),
  zeros: (size) => Buffer.alloc(size),
  noise,
};
