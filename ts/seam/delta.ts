import { Format } from './codec';
import {
  array,
  BORROWS_INPUT,
  bytesIn,
  bytesOut,
  count,
  defaulted,
  flag,
  heldAs,
  int,
  job,
  optional,
  record,
} from './description';

export const headers = ['codec/delta/delta_block.h'];

export const Element = record(
  { width: heldAs('size_t', count), isSigned: defaulted(flag), isFloat: defaulted(flag) },
  'codec::delta::Element',
);

// These two are numbered as in the frame.
const transform = heldAs('codec::delta::Transform', count);
const signs = heldAs('codec::delta::Signs', count);
// Eight bytes: all zero to have one found, else an integer, or a double if the elements are floats.
const granularity = optional(bytesIn);
const blocks = array(bytesIn);

/** Gives the blocks, each after its size. */
export const encodeBlocks = job(
  {
    blocks,
    element: Element,
    firstIndex: count,
    transform,
    granularity,
    signs,
    finisher: Format,
    level: int,
    threads: count,
  },
  bytesOut,
  BORROWS_INPUT,
);
/** Every block but the last holds `blockLength` values, and together they hold `length`. */
export const decodeBlocks = job(
  { blocks, element: Element, blockLength: count, length: count },
  bytesOut,
  BORROWS_INPUT,
);
export const checkGranularity = job(
  { values: bytesIn, element: Element, firstIndex: count, granularity },
  undefined,
  BORROWS_INPUT,
);
export const transformValues = job(
  { values: bytesIn, element: Element, transform, undo: flag },
  bytesOut,
  BORROWS_INPUT,
);
