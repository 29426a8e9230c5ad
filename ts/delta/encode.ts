import { binding } from '../binding';
import type { Format } from '../engine/jobs/codec';
import type { Operation } from '../engine/operation';
import { type CustomFinisher, finishBlocks } from './custom-finisher';
import { batchLength, type Header, MAX_BLOCK_LENGTH, writeFrame } from './frame';
import { packHints, unpackHints } from './hints';
import { checkGranularity, encodeBlocks, type PackedGranularity, pause } from './jobs';
import { copyValues, type Kind, kindOf, type List } from './lists';
import { type EncodeOptions, encodeSettings } from './options';
import { type BlockTransform, encodeCustom, type Plan } from './transforms';

/** A codec's definition, checked. */
export interface Recipe {
  name: string;
  planFor: (kind: Kind) => Plan;
  finisher: Format | CustomFinisher;
}

function* customBlock(
  custom: BlockTransform,
  values: Uint8Array,
  header: Header,
  firstIndex: number,
  granularity: PackedGranularity,
): Operation<Uint8Array> {
  if (granularity?.some(Boolean)) {
    yield* checkGranularity({ values, element: header.kind, firstIndex, granularity });
  }
  const { bytes, kind } = encodeCustom(custom, values, header.kind, unpackHints(header.hints, header.kind));
  if (firstIndex > 0 && kind !== header.storedKind) {
    const kinds = `${header.storedKind.name} and then ${kind.name}`;
    throw new TypeError(`the transform's encode must return one kind of array, not ${kinds}`);
  }
  header.storedKind = kind;
  return bytes;
}

export function* encode(recipe: Recipe, list: List, options: EncodeOptions = {}): Operation<Buffer> {
  const kind = kindOf(list);
  const settings = encodeSettings(options, kind);
  const { numBlocks, level, signs, granularity } = settings;
  const finisher = level === 0 ? 'stored' : recipe.finisher;
  const { custom, native } = recipe.planFor(kind);
  const { length } = list;
  const blockLength = Math.min(MAX_BLOCK_LENGTH, Math.ceil(length / numBlocks) || 1);
  const header: Header = {
    kind,
    storedKind: kind,
    hasCustomTransform: Boolean(custom),
    hasCustomFinisher: typeof finisher !== 'string',
    hints: custom && packHints(settings),
    length,
    blockLength,
    crc: 0,
  };
  const batch = batchLength(blockLength);
  // A custom transform's output has a unit of its own. Plain numbers are mostly whole, and as bit patterns would code badly.
  const findsUnit = custom ? granularity !== undefined : kind.name === 'number' && !granularity;

  const encoded: Buffer[] = [];
  for (let firstIndex = 0; firstIndex < length; firstIndex += batch) {
    const blocks: Uint8Array[] = [];
    for (let start = firstIndex; start < Math.min(length, firstIndex + batch); start += blockLength) {
      if (start > 0) yield* pause();
      const values = copyValues(list, kind, start, Math.min(length, start + blockLength));
      header.crc = binding().crc32(values, header.crc);
      blocks.push(custom ? yield* customBlock(custom, values, header, start, granularity) : values);
    }
    const packed = yield* encodeBlocks({
      blocks,
      element: header.storedKind,
      firstIndex,
      transform: native,
      granularity: findsUnit ? new Uint8Array(8) : granularity,
      signs,
      finisher: typeof finisher === 'string' ? finisher : 'stored',
      level,
      threads: numBlocks,
    });
    encoded.push(typeof finisher === 'string' ? packed : yield* finishBlocks(finisher, packed, level));
  }
  return yield* writeFrame(recipe.name, header, encoded);
}
