import type { WriteInput } from '../../engine/writing';
import { ZipwrightError } from '../../error';
import type { PromiseCall } from '../call/promise-call';
import { blocksOf } from '../sources/inflow';
import { type EntryPlanner, wrongSize } from './entry-planner';

export interface Streamed {
  name: string;
  chunks: AsyncIterable<unknown> | Iterable<unknown>;
  size: number | undefined;
  ifEmpty?: ZipwrightError | undefined;
}

/** The inputs for one streamed item: the item with its first block, and then the other blocks. `item` is undefined if the writer has it already. */
export async function* streamInputs<Item>(
  item: Item | undefined,
  { name, chunks, size, ifEmpty }: Streamed,
  call: PromiseCall,
  planner: EntryPlanner,
): AsyncGenerator<WriteInput<Item>> {
  let items: Item[] | undefined = item === undefined ? undefined : [item];
  let total = 0;
  try {
    for await (const { bytes, isLast } of blocksOf(chunks, call, name)) {
      total += bytes.length;
      if (total === 0 && ifEmpty) throw ifEmpty;
      if (size !== undefined && (isLast ? total !== size : total > size))
        throw wrongSize(name, size, isLast ? total : 'more');
      yield { items, chunk: bytes, endsStream: isLast };
      items = undefined;
    }
  } catch (thrown) {
    const lacksEntryName =
      thrown instanceof ZipwrightError && !thrown.entry && !thrown.path && thrown.code !== 'ABORTED';
    const error = lacksEntryName
      ? new ZipwrightError(thrown.code, thrown.message, { entry: name, cause: thrown.cause })
      : thrown;
    if (items) planner.skip(name, error);
    else yield { streamFailure: planner.tolerate(error) };
  }
}
