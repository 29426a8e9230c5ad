#include "codec/delta/delta_block.h"

#include <algorithm>
#include <array>
#include <bit>

#include "base/little_endian.h"
#include "codec/standalone.h"
#include "codec/whole.h"

namespace zipwright::codec::delta {
namespace {

enum class Layout : uint8_t { Plain, Packed, PackedWithScale, Last = PackedWithScale };

// A finisher is stored as its place here.
constexpr std::array kFinishers = {Format::Stored, Format::Deflate, Format::Zlib, Format::Gzip, Format::Bzip2,
                                   Format::Lzw,    Format::Lzma,    Format::Xz,   Format::Zstd};

constexpr size_t kLongestVarint = 10;

[[noreturn]] void failDamaged(const std::string& reason) {
  fail(code::kCorrupt, "a block of the frame is damaged: " + reason);
}

template <typename Choice>
Choice readChoice(FieldReader& fields, Choice last, const char* what) {
  const uint8_t number = fields.u8();
  if (number > static_cast<uint8_t>(last)) {
    failDamaged(std::string("unknown ") + what + " " + std::to_string(number));
  }
  return static_cast<Choice>(number);
}

// The first word is a value and not a step, so its sign says nothing.
Signs confirmedSigns(const Words& words, Signs expected) {
  if (expected == Signs::Mixed || words.empty()) return Signs::Mixed;
  const bool holds = std::all_of(words.begin() + 1, words.end(), [&](uint64_t word) {
    return expected == Signs::NonNegative ? static_cast<int64_t>(word) >= 0 : static_cast<int64_t>(word) <= 0;
  });
  return holds ? expected : Signs::Mixed;
}

uint64_t fold(uint64_t word, Signs signs) {
  if (signs == Signs::Mixed) return (word << 1) ^ (0 - (word >> 63));
  return signs == Signs::NonNegative ? word : 0 - word;
}

uint64_t unfold(uint64_t folded, Signs signs) {
  if (signs == Signs::Mixed) return (folded >> 1) ^ (0 - (folded & 1));
  return fold(folded, signs);
}

Buffer pack(const Words& words, Signs signs) {
  Buffer packed(words.size() * kLongestVarint);
  uint8_t* to = packed.data();
  for (const uint64_t word : words) {
    uint64_t rest = fold(word, signs);
    for (; rest >= 0x80; rest >>= 7) *to++ = static_cast<uint8_t>(rest | 0x80);
    *to++ = static_cast<uint8_t>(rest);
  }
  packed.resize(static_cast<size_t>(to - packed.data()));
  return packed;
}

Words unpack(ByteView packed, size_t count, Signs signs) {
  Words words(count);
  size_t at = 0;
  for (uint64_t& word : words) {
    uint64_t folded = 0;
    for (unsigned shift = 0;; shift += 7) {
      if (at == packed.size())
        failDamaged("it holds fewer values than the " + std::to_string(count) + " due");
      const uint8_t byte = packed[at++];
      if (shift == 63 && byte > 1) failDamaged("a value is longer than 64 bits");
      folded |= uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) break;
    }
    word = unfold(folded, signs);
  }
  if (at < packed.size()) failDamaged("it holds more values than the " + std::to_string(count) + " due");
  return words;
}

Buffer unfinish(Format finisher, ByteView finished, size_t packedSize) {
  Buffer packed;
  try {
    const auto decoder = makeStandaloneDecoder(finisher, {.size = packedSize});
    packed = decodeWhole(*decoder, finished, packedSize, packedSize);
    if (!decoder->warning().empty()) fail(code::kCorrupt, "more bytes follow the end of a block's stream");
  } catch (const Error& error) {
    if (!isBuiltIn(finisher)) throw;
    failDamaged(error.message);
  }
  if (packed.size() != packedSize) failDamaged("its data ends early");
  return packed;
}

}  // namespace

Buffer encodeBlock(ByteView values, const BlockOptions& options, uint64_t firstIndex) {
  Words words = widen(values, options.element);
  const Factoring factoring = factor(words, options.element, options.granularity, firstIndex);
  applyTransform(options.transform, words);
  const Signs signs = confirmedSigns(words, options.expectedSigns);
  const Buffer packed = pack(words, signs);
  const Buffer finished =
      encodeWhole(options.finisher, packed.view(), {.level = options.level, .sizeHint = packed.size()});

  Buffer block;
  FieldWriter fields(block);
  fields.u8(static_cast<uint8_t>(factoring.scale ? Layout::PackedWithScale : Layout::Packed));
  fields.u8(static_cast<uint8_t>(options.transform)).u8(static_cast<uint8_t>(signs));
  fields.u8(std::find(kFinishers.begin(), kFinishers.end(), options.finisher) - kFinishers.begin());
  fields.u32(packed.size()).u64(factoring.base).u64(factoring.step);
  if (const auto& scale = factoring.scale) {
    fields.u64(std::bit_cast<uint64_t>(scale->multiplier)).u64(std::bit_cast<uint64_t>(scale->divisor));
  }
  fields.bytes(finished.view());
  if (block.size() > values.size()) {
    block.clear();
    fields.u8(static_cast<uint8_t>(Layout::Plain)).bytes(values);
  }
  return block;
}

void decodeBlock(ByteView block, const Element& element, MutableBytes values) {
  FieldReader fields(block, "a block of the frame");
  const Layout layout = readChoice(fields, Layout::Last, "layout");
  if (layout == Layout::Plain) {
    ByteView plain = fields.bytes(values.size());
    if (fields.remaining() > 0) failDamaged("bytes follow its values");
    transfer(plain, values);
    return;
  }
  const Transform transform = readChoice(fields, Transform::Last, "transform");
  const Signs signs = readChoice(fields, Signs::Last, "sign mode");
  const Format finisher = kFinishers.at(readChoice(fields, kFinishers.size() - 1, "finisher"));
  const size_t packedSize = fields.u32();
  Factoring factoring{.base = fields.u64(), .step = fields.u64()};
  if (layout == Layout::PackedWithScale) {
    factoring.scale = Scale{std::bit_cast<double>(fields.u64()), std::bit_cast<double>(fields.u64())};
    if (!element.isFloat || factoring.scale->divisor == 0) failDamaged("its scale is impossible");
  }
  const size_t count = values.size() / element.width;
  if (packedSize < count || packedSize > count * kLongestVarint) {
    failDamaged(std::to_string(count) + " values cannot take " + std::to_string(packedSize) + " bytes");
  }

  Words words = unpack(unfinish(finisher, fields.rest(), packedSize).view(), count, signs);
  undoTransform(transform, words);
  unfactor(words, element, factoring);
  narrow(words, element, values);
}

}  // namespace zipwright::codec::delta
