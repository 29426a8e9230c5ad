// The jobs of ts/delta/jobs.ts.

#include <algorithm>

#include "base/little_endian.h"
#include "binding/job_table.h"
#include "codec/delta/delta_block.h"

namespace zipwright::binding {
namespace {

namespace delta = codec::delta;

delta::Element elementOf(const Params& params) {
  const Params element = params.object("element");
  return {.width = static_cast<size_t>(element.size("width")),
          .isSigned = element.flag("isSigned"),
          .isFloat = element.flag("isFloat")};
}

std::optional<uint64_t> granularityOf(const Params& params) {
  if (!params.has("granularity")) return std::nullopt;
  return FieldReader(params.bytes("granularity").view, "the granularity").u64();
}

delta::Transform transformOf(const Params& params) {
  return static_cast<delta::Transform>(params.integer("transform"));
}

Work encodeBlocks(const Params& params) {
  const delta::BlockOptions options{.element = elementOf(params),
                                    .transform = transformOf(params),
                                    .granularity = granularityOf(params),
                                    .expectedSigns = static_cast<delta::Signs>(params.integer("signs")),
                                    .finisher = codec::formatNamed(params.text("finisher")),
                                    .level = static_cast<int>(params.integer("level"))};
  return [options, blocks = params.bytesList("blocks"), firstIndex = params.size("firstIndex"),
          limit = params.size("threads")](os::Control& control) -> Value {
    os::OrderedWork<Buffer> work(
        os::Threads(static_cast<unsigned>(std::min<uint64_t>(limit, control.threads().count()))));
    uint64_t index = firstIndex;
    for (const SharedBytes& values : blocks) {
      work.push([&options, view = values.view, index] { return delta::encodeBlock(view, options, index); });
      index += values.view.size() / options.element.width;
    }
    Buffer out;
    while (!work.empty()) {
      const Buffer block = work.take();
      FieldWriter(out).u32(block.size()).bytes(block.view());
    }
    return out;
  };
}

Work decodeBlocks(const Params& params) {
  return [element = elementOf(params), blocks = params.bytesList("blocks"), length = params.size("length"),
          blockLength = params.size("blockLength")](os::Control& control) -> Value {
    Buffer values(length * element.width);
    const size_t blockSize = blockLength * element.width;
    os::parallelFor(control.threads(), blocks.size(), [&](size_t index) {
      const MutableBytes rest = values.span().subspan(index * blockSize);
      delta::decodeBlock(blocks[index].view, element, rest.first(std::min(blockSize, rest.size())));
    });
    return values;
  };
}

Work checkGranularity(const Params& params) {
  return [element = elementOf(params), values = params.bytes("values"), granularity = granularityOf(params),
          firstIndex = params.size("firstIndex")](os::Control& /*control*/) {
    delta::Words words = delta::widen(values.view, element);
    delta::factor(words, element, granularity, firstIndex);
    return Value();
  };
}

Work transformValues(const Params& params) {
  return [element = elementOf(params), values = params.bytes("values"), transform = transformOf(params),
          undo = params.flag("undo")](os::Control& /*control*/) -> Value {
    delta::Words words = delta::widen(values.view, element);
    (undo ? delta::undoTransform : delta::applyTransform)(transform, words);
    Buffer out(values.view.size());
    delta::narrow(words, element, out.span());
    return out;
  };
}

}  // namespace

void addDeltaJobs(JobTable& jobs) {
  jobs.insert({{"encodeDeltaBlocks", encodeBlocks},
               {"decodeDeltaBlocks", decodeBlocks},
               {"checkGranularity", checkGranularity},
               {"transformValues", transformValues}});
}

}  // namespace zipwright::binding
