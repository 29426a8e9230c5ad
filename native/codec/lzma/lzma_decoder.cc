#include "codec/lzma/lzma_coders.h"

#if ZIPWRIGHT_WITH_LZMA

#include <array>

#include "base/little_endian.h"
#include "codec/dictionary_limit.h"
#include "codec/field_gatherer.h"
#include "codec/lzma/lzma_stream.h"

namespace zipwright::codec {
namespace {

// APPNOTE 5.8.8.
constexpr size_t kHeaderSize = 4 + kLzmaPropertiesSize;

class LzmaDecoder final : public Decoder {
 public:
  explicit LzmaDecoder(const DecoderOptions& options) : options_(options) {}

  bool decode(ByteView& input, MutableBytes& output, bool inputEnded) override {
    if (!begun_ && header_.fill(input, kHeaderSize)) begin();
    if (begun_) {
      if (decodeData(input, output)) return true;
      if (remaining_ == 0) return readEnd(input) || inputEnded;
    }
    if (inputEnded && !output.empty()) stream_.failWith(code::kCorrupt, "is truncated");
    return false;
  }

 private:
  // The size is counted here because liblzma 5.4, if told it, refuses an end marker that arrives in pieces.
  bool decodeData(ByteView& input, MutableBytes& output) {
    MutableBytes room = output.first(std::min<uint64_t>(output.size(), remaining_));
    const size_t offered = room.size();
    const bool ended = stream_.run(input, room);
    remaining_ -= offered - room.size();
    output = output.subspan(offered - room.size());
    return ended;
  }

  // True at an end marker. Without one, the last bytes of input decode as up to about 40 further zeros.
  bool readEnd(ByteView& input) {
    std::array<uint8_t, 64> surplus{};
    MutableBytes room = MutableBytes(surplus).subspan(surplusSize_);
    const bool ended = stream_.run(input, room);
    surplusSize_ = surplus.size() - room.size();
    if (room.empty() || surplus != decltype(surplus){} || (ended && surplusSize_ > 0)) {
      stream_.failWith(code::kCorrupt, "is longer than its declared size");
    }
    return ended;
  }

  void begin() {
    FieldReader fields(header_.held(), "the LZMA header");
    fields.skip(2);  // the writer's version
    if (fields.u16() != kLzmaPropertiesSize)
      stream_.failWith(code::kNotAnArchive, "does not begin with a valid header");
    lzma_options_lzma settings = lzmaSettingsOf(fields.u8());
    settings.dict_size = static_cast<uint32_t>(dictionarySizeFor("LZMA", fields.u32(), options_));
    const lzma_filter filters[] = {{LZMA_FILTER_LZMA1, &settings}, {LZMA_VLI_UNKNOWN, nullptr}};
    stream_.check(lzma_raw_decoder(stream_.get(), filters));
    begun_ = true;
  }

  DecoderOptions options_;
  uint64_t remaining_ = options_.size.value_or(UINT64_MAX);
  size_t surplusSize_ = 0;
  FieldGatherer header_;
  bool begun_ = false;
  LzmaStream stream_{"LZMA"};
};

}  // namespace

std::unique_ptr<Decoder> makeLzmaDecoder(const DecoderOptions& options) {
  return std::make_unique<LzmaDecoder>(options);
}

}  // namespace zipwright::codec

#endif
