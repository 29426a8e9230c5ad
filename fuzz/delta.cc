// A block of a delta frame. The first five bytes choose the element, the options and the mode; the rest
// is either decoded as a block, or sent through the encoder and back.

#include <array>
#include <bit>
#include <cstdlib>

#include "base/little_endian.h"
#include "codec/delta/delta_block.h"

using namespace zipwright;
using namespace zipwright::codec::delta;

namespace {

constexpr size_t kChoiceBytes = 5;
constexpr std::array<Element, 10> kElements = {
    {{1}, {2}, {4}, {8}, {1, true}, {2, true}, {4, true}, {8, true}, {4, false, true}, {8, false, true}}};

void decodeAnything(ByteView block, const Element& element, size_t count) {
  Buffer values(count * element.width);
  try {
    decodeBlock(block, element, values.span());
  } catch (const Error& error) {
    if (error.code != code::kCorrupt && error.code != code::kUnsupported) std::abort();
  }
}

std::optional<uint64_t> granularityFrom(uint8_t choice, const Element& element) {
  if (choice == 0xFF) return std::nullopt;
  return element.isFloat ? std::bit_cast<uint64_t>(choice / 100.0) : choice;
}

void roundTrip(ByteView values, const BlockOptions& options) {
  Buffer block;
  try {
    block = encodeBlock(values, options, 0);
  } catch (const Error& error) {
    if (error.code != code::kInvalid || options.granularity.value_or(0) == 0) std::abort();
    return;
  }
  Buffer decoded(values.size());
  decodeBlock(block.view(), options.element, decoded.span());
  if (block.size() > values.size() + 1 || asText(decoded.view()) != asText(values)) std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size < kChoiceBytes) return 0;
  FieldReader input({data, size}, "the input");
  const Element element = kElements.at(input.u8() % kElements.size());
  if (input.u8() % 2 == 0) {
    const size_t count = input.u8() + 1U;
    decodeAnything(input.rest(), element, count);
    return 0;
  }
  const BlockOptions options{.element = element,
                             .transform = static_cast<Transform>(input.u8() % 4),
                             .granularity = granularityFrom(input.u8(), element),
                             .expectedSigns = static_cast<Signs>(input.u8() % 3),
                             .level = 1};
  roundTrip(input.bytes(input.remaining() / element.width * element.width), options);
  return 0;
}
