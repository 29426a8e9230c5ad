// The jobs of ts/seam/delta.ts.

#include "generated/delta.h"

namespace zipwright::binding {
namespace {

namespace delta = codec::delta;

std::optional<uint64_t> unpackGranularity(const std::optional<SharedBytes>& packed) {
  return packed ? std::optional(FieldReader(packed->view, "the granularity").u64()) : std::nullopt;
}

Buffer encodeBlocks(const EncodeBlocksParams& params, os::Control& control) {
  const delta::BlockOptions options{.element = params.element,
                                    .transform = params.transform,
                                    .granularity = unpackGranularity(params.granularity),
                                    .expectedSigns = params.signs,
                                    .finisher = params.finisher,
                                    .level = params.level};
  os::OrderedWork<Buffer> work(
      os::Threads(static_cast<unsigned>(std::min<uint64_t>(params.threads, control.threads().count()))));
  uint64_t index = params.firstIndex;
  for (const SharedBytes& values : params.blocks) {
    work.push([&options, view = values.view, index] { return delta::encodeBlock(view, options, index); });
    index += values.view.size() / options.element.width;
  }
  Buffer out;
  while (!work.empty()) {
    const Buffer block = work.take();
    FieldWriter(out).u32(block.size()).bytes(block.view());
  }
  return out;
}

Buffer decodeBlocks(const DecodeBlocksParams& params, os::Control& control) {
  Buffer values(params.length * params.element.width);
  const size_t blockSize = params.blockLength * params.element.width;
  os::parallelFor(control.threads(), params.blocks.size(), [&](size_t index) {
    const MutableBytes rest = values.span().subspan(index * blockSize);
    delta::decodeBlock(params.blocks[index].view, params.element,
                       rest.first(std::min(blockSize, rest.size())));
  });
  return values;
}

void checkGranularity(const CheckGranularityParams& params, os::Control& /*control*/) {
  delta::Words words = delta::widen(params.values.view, params.element);
  delta::factor(words, params.element, unpackGranularity(params.granularity), params.firstIndex);
}

Buffer transformValues(const TransformValuesParams& params, os::Control& /*control*/) {
  delta::Words words = delta::widen(params.values.view, params.element);
  (params.undo ? delta::undoTransform : delta::applyTransform)(params.transform, words);
  Buffer out(params.values.view.size());
  delta::narrow(words, params.element, out.span());
  return out;
}

}  // namespace
}  // namespace zipwright::binding

#include "generated/delta_table.h"
