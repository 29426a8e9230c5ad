#include "sevenzip/decoders.h"

#if ZIPWRIGHT_WITH_LZMA

#include <cstdlib>

#include "codec/dictionary_limit.h"
#include "codec/lzma/lzma_stream.h"
#include "sevenzip/lzma2_chunks.h"

namespace zipwright::sevenzip {
namespace {

// A filter with the options that liblzma allocates for its properties.
struct ParsedFilter : lzma_filter {
  ParsedFilter(const char* name, lzma_vli filter, ByteView properties) : lzma_filter{filter, nullptr} {
    codec::checkLzma(name, lzma_properties_decode(this, nullptr, properties.data(), properties.size()));
  }
  ~ParsedFilter() { std::free(options); }
  ParsedFilter(const ParsedFilter&) = delete;
  ParsedFilter& operator=(const ParsedFilter&) = delete;
};

class Lzma2Decoder final : public codec::Decoder {
 public:
  Lzma2Decoder(ByteView properties, const codec::DecoderOptions& options) {
    const ParsedFilter lzma2("LZMA2", LZMA_FILTER_LZMA2, properties);
    uint32_t& dictionary = static_cast<lzma_options_lzma*>(lzma2.options)->dict_size;
    dictionary = static_cast<uint32_t>(codec::dictionarySizeFor("LZMA2", dictionary, options));
    const lzma_filter filters[] = {lzma2, {LZMA_VLI_UNKNOWN, nullptr}};
    stream_.check(lzma_raw_decoder(stream_.get(), filters));
  }

  bool decode(ByteView& input, MutableBytes& output, bool inputEnded) override {
    if (stream_.run(input, output)) return true;
    if (inputEnded && !output.empty()) stream_.failWith(code::kCorrupt, "is truncated");
    return false;
  }

 private:
  codec::LzmaStream stream_{"LZMA2"};
};

// liblzma runs a filter only on top of LZMA2, so the input is framed as stored LZMA2 chunks on its way in.
class FilterDecoder final : public codec::Decoder {
 public:
  FilterDecoder(lzma_vli id, ByteView properties) {
    const ParsedFilter filter("filtered", id, properties);
    lzma_options_lzma framing = codec::lzmaSettings(0, lzma2::kLongestStoredChunk);
    const lzma_filter filters[] = {filter, {LZMA_FILTER_LZMA2, &framing}, {LZMA_VLI_UNKNOWN, nullptr}};
    stream_.check(lzma_raw_decoder(stream_.get(), filters));
  }

  bool decode(ByteView& input, MutableBytes& output, bool inputEnded) override {
    for (;;) {
      if (stream_.run(unread_, output)) return true;
      if (output.empty() || (unread_.empty() && input.empty() && !inputEnded)) return false;
      if (unread_.empty()) frame(input);
    }
  }

 private:
  void frame(ByteView& input) {
    const size_t size = std::min(input.size(), lzma2::kLongestStoredChunk);
    const std::array header = {size == 0 ? lzma2::kEnd : lzma2::kStoredAfterReset,
                               static_cast<uint8_t>((size - 1) >> 8), static_cast<uint8_t>(size - 1)};
    chunk_.clear();
    chunk_.append(header);
    chunk_.append(input.first(size));
    input = input.subspan(size);
    unread_ = chunk_.view();
  }

  codec::LzmaStream stream_{"filtered"};
  Buffer chunk_;
  ByteView unread_;
};

}  // namespace

std::unique_ptr<codec::Decoder> makeLzma2Decoder(ByteView properties, const codec::DecoderOptions& options) {
  return std::make_unique<Lzma2Decoder>(properties, options);
}

bool hasFilter(uint64_t filter) { return lzma_filter_decoder_is_supported(filter) != 0; }

std::unique_ptr<codec::Decoder> makeFilterDecoder(uint64_t filter, ByteView properties) {
  return std::make_unique<FilterDecoder>(filter, properties);
}

}  // namespace zipwright::sevenzip

#endif
