#include "codec/lzma/xz_block.h"

#if ZIPWRIGHT_WITH_LZMA

#include <array>
#include <cstdlib>

#include "codec/dictionary_limit.h"
#include "os/huge_pages.h"

namespace zipwright::codec {
namespace {

// A block's filter chain, whose options liblzma allocates.
struct Filters : std::array<lzma_filter, LZMA_FILTERS_MAX + 1> {
  ~Filters() {
    for (const lzma_filter& filter : *this) std::free(filter.options);
  }
};

}  // namespace

void XzBlock::begin(ByteView header, lzma_check check, const DecoderOptions& options) {
  Filters filters{};
  block_ = {.header_size = static_cast<uint32_t>(header.size()), .check = check, .filters = filters.data()};
  stream_.check(lzma_block_header_decode(&block_, nullptr, header.data()));
  for (const lzma_filter& filter : filters) {
    if (filter.id != LZMA_FILTER_LZMA2) continue;
    uint32_t& dictionary = static_cast<lzma_options_lzma*>(filter.options)->dict_size;
    // An unknown size is the largest number.
    dictionarySize_ = dictionarySizeFor("XZ", std::min<uint64_t>(dictionary, size()), options);
    dictionary = static_cast<uint32_t>(dictionarySize_);
  }
  stream_.check(lzma_block_decoder(stream_.get(), &block_));
  block_.filters = nullptr;
}

bool XzBlock::hasSizes() const {
  return block_.compressed_size != LZMA_VLI_UNKNOWN && block_.uncompressed_size != LZMA_VLI_UNKNOWN;
}

Buffer XzBlock::decodeWhole(ByteView body, const StopSignal& stop) {
  constexpr size_t kSliceSize = 256 * kKiB;
  Buffer out;
  // The claimed size is believed as far as the size of the body bears it out.
  os::preferHugePages(out.extend(std::min(static_cast<size_t>(size()), 32 * body.size()) + kSliceSize));
  out.clear();
  for (bool complete = false; !complete;) {
    stop.check();
    MutableBytes room = out.extend(kSliceSize);
    complete = decode(body, room);
    out.resize(out.size() - room.size());
    if (!complete && !room.empty()) stream_.check(LZMA_DATA_ERROR);
  }
  return out;
}

}  // namespace zipwright::codec

#endif
