// The two ZIP methods, LZMA and XZ, each on one thread.

#include "codec/lzma/lzma_coders.h"

#if ZIPWRIGHT_WITH_LZMA

#include <algorithm>

#include "base/little_endian.h"
#include "codec/lzma/lzma_stream.h"
#include "os/cancel_scope.h"

namespace zipwright::codec {
namespace {

// An encoder needs about twelve times its dictionary: 48 MiB at the default level, 186 MiB at the most.
lzma_options_lzma settingsFor(const EncoderOptions& options) {
  const uint64_t largest = options.level <= kDefaultLevel ? 4 * kMiB : 16 * kMiB;
  return lzmaSettings(options.level, std::min(options.sizeHint.value_or(largest), largest));
}

class LzmaEncoder final : public Encoder {
 public:
  LzmaEncoder(Format format, const EncoderOptions& options)
      : stream_(format == Format::ZipXz ? "XZ" : "LZMA") {
    lzma_options_lzma settings = settingsFor(options);
    const lzma_filter filters[] = {
        {format == Format::ZipXz ? LZMA_FILTER_LZMA2 : LZMA_FILTER_LZMA1, &settings},
        {LZMA_VLI_UNKNOWN, nullptr}};
    if (format == Format::ZipXz) {
      stream_.check(lzma_stream_encoder(stream_.get(), filters, LZMA_CHECK_CRC32));
      return;
    }
    // APPNOTE 5.8.8: the version of the LZMA SDK whose format this is, then the properties and their size.
    FieldWriter(header_).u8(9).u8(20).u16(kLzmaPropertiesSize);
    stream_.check(lzma_properties_encode(filters, header_.extend(kLzmaPropertiesSize).data()));
    stream_.check(lzma_raw_encoder(stream_.get(), filters));
  }

  void write(ByteView input, Sink& out) override {
    constexpr size_t kSliceSize = 16 * kKiB;
    while (!input.empty()) {
      os::CancelScope::check();
      ByteView slice = input.first(std::min(input.size(), kSliceSize));
      input = input.subspan(slice.size());
      while (!slice.empty()) step(slice, out, LZMA_RUN);
    }
  }

  void finish(Sink& out) override {
    ByteView nothing;
    while (!step(nothing, out, LZMA_FINISH)) {
    }
  }

 private:
  bool step(ByteView& input, Sink& out, lzma_action action) {
    if (!header_.empty()) out.write(std::exchange(header_, {}).view());
    MutableBytes room = chunk_.span();
    const bool ended = stream_.run(input, room, action);
    if (room.size() < chunk_.size()) out.write(chunk_.view().first(chunk_.size() - room.size()));
    return ended;
  }

  LzmaStream stream_;
  Buffer header_;
  Buffer chunk_{64 * kKiB};
};

}  // namespace

std::unique_ptr<Encoder> makeLzmaEncoder(const EncoderOptions& options) {
  return std::make_unique<LzmaEncoder>(Format::Lzma, options);
}

std::unique_ptr<Encoder> makeZipXzEncoder(const EncoderOptions& options) {
  return std::make_unique<LzmaEncoder>(Format::ZipXz, options);
}

}  // namespace zipwright::codec

#endif
