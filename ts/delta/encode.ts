import { binding } from '../binding';
import type { Format } from '../engine/jobs/codec';
import type { Operation } from '../engine/operation';
import { batchLength, type Header, MAX_BLOCK_LENGTH, writeFrame } from './frame';
import { checkGranularity, encodeBlocks, type PackedGranularity, pause } from './jobs';
import { copyValues, type Kind, kindOf, type List } from './lists';
import { type EncodeOptions, encodeSettings } from './options';
import { type BlockTransform, encodeCustom, type Plan } from './transforms';

/** A codec's definition, checked. */
export interface Recipe {
  name: string;
  planFor: (kind: Kind) => Plan;
  finisher: Format;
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
  const { bytes, kind } = encodeCustom(custom, values, header.kind);
  if (firstIndex > 0 && kind !== header.storedKind) {
    const kinds = `${header.storedKind.name} and then ${kind.name}`;
    throw new TypeError(`the transform's encode must return one kind of array, not ${kinds}`);
  }
  header.storedKind = kind;
  return bytes;
}

export function* encode(recipe: Recipe, list: List, options: EncodeOptions = {}): Operation<Buffer> {
  const kind = kindOf(list);
  const { numBlocks, level, signs, granularity } = encodeSettings(options, kind);
  const { custom, native } = recipe.planFor(kind);
  const { length } = list;
  const blockLength = Math.min(MAX_BLOCK_LENGTH, Math.ceil(length / numBlocks) || 1);
  const header: Header = { kind, storedKind: kind, isCustom: Boolean(custom), length, blockLength, crc: 0 };
  const batch = batchLength(blockLength);

  const encoded: Buffer[] = [];
  for (let firstIndex = 0; firstIndex < length; firstIndex += batch) {
    const blocks: Uint8Array[] = [];
    for (let start = firstIndex; start < Math.min(length, firstIndex + batch); start += blockLength) {
      if (start > 0) yield* pause();
      const values = copyValues(list, kind, start, Math.min(length, start + blockLength));
      header.crc = binding().crc32(values, header.crc);
      blocks.push(custom ? yield* customBlock(custom, values, header, start, granularity) : values);
    }
    encoded.push(
      yield* encodeBlocks({
        blocks,
        element: header.storedKind,
        firstIndex,
        transform: native,
        // A custom transform's output has a unit of its own, which has to be found.
        granularity: custom && granularity ? new Uint8Array(granularity.length) : granularity,
        signs,
        finisher: level === 0 ? 'stored' : recipe.finisher,
        level,
        threads: numBlocks,
      }),
    );
  }
  return yield* writeFrame(recipe.name, header, encoded);
}
