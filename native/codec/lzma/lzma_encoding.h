#pragma once

#include "codec/lzma/lzma_stream.h"

#if ZIPWRIGHT_WITH_LZMA

#include <cstdlib>

#include "os/huge_pages.h"

namespace zipwright::codec {

// Call it before the encoder is set up. The match finder reads its tables at random, so much of its time
// goes on translating addresses.
inline void useHugePages(LzmaStream& stream) {
  static constexpr lzma_allocator kAllocator = {[](void* /*opaque*/, size_t count, size_t size) -> void* {
    auto* block = static_cast<uint8_t*>(std::calloc(count, size));
    if (block != nullptr) os::preferHugePages({block, count * size});
    return block;
  }};
  stream.get()->allocator = &kAllocator;
}

// Encodes `data` to the end of the stream. `afterSlice(size)` is called every few milliseconds, and may
// throw.
template <typename AfterSlice>
void encodeAll(LzmaStream& stream, ByteView data, Buffer& out, AfterSlice afterSlice) {
  constexpr size_t kSliceSize = 16 * kKiB;
  for (bool ended = false; !ended;) {
    ByteView slice = data.first(std::min(data.size(), kSliceSize));
    const size_t offered = slice.size();
    MutableBytes room = out.extend(kSliceSize);
    ended = stream.run(slice, room, data.empty() ? LZMA_FINISH : LZMA_RUN);
    out.resize(out.size() - room.size());
    data = data.subspan(offered - slice.size());
    afterSlice(offered - slice.size());
  }
}

}  // namespace zipwright::codec

#endif
