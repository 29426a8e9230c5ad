#include "codec/ppmd/ppmd.h"

#include <bit>

#include "base/little_endian.h"
#include "codec/dictionary_limit.h"
#include "codec/field_gatherer.h"
#include "codec/ppmd/ppmd_model.h"
#include "os/cancel_scope.h"

namespace zipwright::codec {
namespace {

using namespace ppmd;

// APPNOTE 5.10.4: four bits of order, eight of megabytes and four of restoration method.
constexpr size_t kHeaderSize = 2;
// A few milliseconds of work.
constexpr size_t kSymbolsBetweenChecks = 16 * kKiB;

Buffer headerOf(const Parameters& parameters) {
  Buffer header;
  FieldWriter(header).u16((parameters.order - 1) | (parameters.memorySize / kMiB - 1) << 4 |
                          static_cast<unsigned>(parameters.restoration) << 12);
  return header;
}

Parameters parseHeader(ByteView header) {
  const unsigned fields = loadLittle<uint16_t>(header.data());
  const unsigned order = (fields & 0xF) + 1;
  const unsigned restoration = fields >> 12;
  constexpr unsigned kFreeze = 2;
  if (order < kMinOrder || restoration > kFreeze) {
    fail(code::kNotAnArchive, "the PPMd data does not begin with a valid header");
  }
  if (restoration == kFreeze) fail(code::kUnsupported, "PPMd's freeze restoration method is not supported");
  return {order, static_cast<uint32_t>(((fields >> 4 & 0xFF) + 1) * kMiB),
          static_cast<Restoration>(restoration)};
}

// The order and the memory rise with the level as 7-Zip's do: 9 and 32 MiB by default, 12 and 128 at most.
Parameters parametersFor(const EncoderOptions& options) {
  const auto level = static_cast<unsigned>(std::max(options.level, 1));
  uint64_t memorySize = kMiB << (std::min(level, 8U) - 1);
  if (options.sizeHint && *options.sizeHint < memorySize) {
    memorySize = std::clamp<uint64_t>(std::bit_ceil(16 * *options.sizeHint), kMiB, memorySize);
  }
  return {3 + level, static_cast<uint32_t>(memorySize),
          level < 7 ? Restoration::Restart : Restoration::CutOff};
}

class PpmdEncoder final : public Encoder {
 public:
  PpmdEncoder(const Parameters& parameters, Buffer header)
      : model_(parameters), pending_(std::move(header)) {}

  void write(ByteView input, Sink& out) override {
    for (const uint8_t byte : input) {
      if (++count_ % kSymbolsBetweenChecks == 0) os::CancelScope::check();
      encode(byte);
      if (pending_.size() < 64 * kKiB) continue;
      out.write(pending_.view());
      pending_.clear();
    }
  }

  void finish(Sink& out) override {
    encode(kEndSymbol);
    coder_.finish(pending_);
    out.write(pending_.view());
  }

 private:
  void encode(int symbol) {
    coder_.aimAt(symbol);
    for (int coded = kEscaped; coded == kEscaped; coder_.drain(pending_)) coded = model_.step(coder_);
  }

  Model model_;
  RangeEncoder coder_;
  Buffer pending_;
  size_t count_ = 0;
};

class PpmdDecoder final : public Decoder {
 public:
  explicit PpmdDecoder(const DecoderOptions& options)
      : remaining_(options.size.value_or(UINT64_MAX)), maxMemorySize_(options.maxDictionarySize) {}
  explicit PpmdDecoder(const Parameters& parameters) : model_(std::in_place, parameters) {}

  bool decode(ByteView& input, MutableBytes& output, bool inputEnded) override {
    if (!model_ && header_.fill(input, kHeaderSize)) begin(parseHeader(header_.held()));
    while (model_ && coder_.refill(input)) {
      if (last_ == kEndSymbol) {
        if (!coder_.couldEndHere()) failDamaged();
        return true;
      }
      if (last_ >= 0) {
        if (output.empty()) return false;
        output.front() = static_cast<uint8_t>(last_);
        output = output.subspan(1);
        last_ = kEscaped;
        if (--remaining_ % kSymbolsBetweenChecks == 0) os::CancelScope::check();
      }
      if (remaining_ == 0 && coder_.couldEndHere()) return true;
      last_ = model_->step(coder_);
      if (last_ >= 0 && remaining_ == 0)
        fail(code::kCorrupt, "the PPMd data is longer than its declared size");
    }
    if (inputEnded) fail(code::kCorrupt, "the PPMd data is truncated");
    return false;
  }

 private:
  // A model outgrows the data that it describes, so a claimed size does not cap it.
  void begin(const Parameters& parameters) {
    dictionarySizeFor("PPMd", parameters.memorySize, {.maxDictionarySize = maxMemorySize_});
    model_.emplace(parameters);
  }

  FieldGatherer header_;
  std::optional<Model> model_;
  RangeDecoder coder_;
  uint64_t remaining_ = UINT64_MAX;
  uint64_t maxMemorySize_ = 0;
  int last_ = kEscaped;  // a byte here has not been written yet
};

}  // namespace

std::unique_ptr<Encoder> makePpmdEncoder(const EncoderOptions& options) {
  const Parameters parameters = parametersFor(options);
  return std::make_unique<PpmdEncoder>(parameters, headerOf(parameters));
}

std::unique_ptr<Decoder> makePpmdDecoder(const DecoderOptions& options) {
  return std::make_unique<PpmdDecoder>(options);
}

std::unique_ptr<Encoder> makeBarePpmdEncoder(const Parameters& parameters) {
  return std::make_unique<PpmdEncoder>(parameters, Buffer());
}

std::unique_ptr<Decoder> makeBarePpmdDecoder(const Parameters& parameters) {
  return std::make_unique<PpmdDecoder>(parameters);
}

}  // namespace zipwright::codec
