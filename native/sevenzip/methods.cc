#include "sevenzip/methods.h"

#include <algorithm>

#include "sevenzip/decoders.h"
#include "sevenzip/format.h"

namespace zipwright::sevenzip {
namespace {

using Kind = Method::Kind;

// Methods.txt gives most branch filters two numbers. The short ones are also those of xz and liblzma.
constexpr Method filterMethod(uint64_t id, std::string_view name, uint64_t filter) {
  return {.id = id, .name = name, .kind = Kind::Filter, .filter = filter};
}

constexpr Method kMethods[] = {
    {method::kCopy, "store", Kind::Copy},
    {method::kLzma2, "LZMA2", Kind::Lzma2},
    {0x030101, "LZMA", Kind::Codec, codec::Format::Lzma},
    {0x040108, "deflate", Kind::Codec, codec::Format::Deflate},
    {0x040109, "Deflate64", Kind::Codec, codec::Format::Deflate64},
    {0x040202, "bzip2", Kind::Codec, codec::Format::Bzip2},
    {0x04F71101, "zstd", Kind::Codec, codec::Format::Zstd},
    {method::kAes, "AES-256", Kind::Aes},
    {0x0303011B, "BCJ2", Kind::Bcj2},
    filterMethod(0x03, "delta", 0x03),
    filterMethod(method::kX86, "BCJ", 0x04),
    filterMethod(0x03030205, "PowerPC", 0x05),
    filterMethod(0x03030401, "IA-64", 0x06),
    filterMethod(0x03030501, "ARM", 0x07),
    filterMethod(0x03030701, "ARM Thumb", 0x08),
    filterMethod(0x03030805, "SPARC", 0x09),
    filterMethod(0x0A, "ARM64", 0x0A),
    filterMethod(0x0B, "RISC-V", 0x0B),
    {0x030401, "PPMd"},
    {0x020302, "Swap2"},
    {0x020304, "Swap4"},
    {0x04F71102, "Brotli"},
    {0x04F71104, "LZ4"},
    {0x04F71105, "LZ5"},
    {0x04F71106, "Lizard"},
};

bool canDecode(const Method& method) {
  if (method.kind == Kind::Codec) return codec::isBuiltIn(method.format);
#if ZIPWRIGHT_WITH_LZMA
  if (method.kind == Kind::Filter) return hasFilter(method.filter);
#else
  if (method.kind == Kind::Filter || method.kind == Kind::Lzma2) return false;
#endif
  return method.kind != Kind::Unsupported;
}

std::string shownName(const Method& method) {
  if (!method.name.empty()) return std::string(method.name);
  const auto high = static_cast<unsigned>(method.id >> 32);
  return "method " + (high != 0 ? hex32(high) : "") + hex32(static_cast<unsigned>(method.id));
}

}  // namespace

Method methodOf(uint64_t id) {
  const auto* found = std::ranges::find_if(kMethods, [id](const Method& method) {
    return method.id == id || (method.kind == Kind::Filter && method.filter == id);
  });
  return found == std::end(kMethods) ? Method{id} : *found;
}

uint64_t methodIdOf(codec::Format format) {
  const std::string name(codec::nameOf(format));
  if (!codec::isBuiltIn(format)) fail(code::kUnsupported, "this build does not include " + name);
  const auto* found = std::ranges::find(kMethods, format, &Method::format);
  if (found == std::end(kMethods)) fail(code::kUnsupported, "a 7z archive is not written with " + name);
  return found->id;
}

bool compresses(const CoderGraph& graph) {
  return std::ranges::any_of(graph.coders, [](const Coder& coder) {
    const Kind kind = methodOf(coder.method).kind;
    return kind == Kind::Codec || kind == Kind::Lzma2;
  });
}

void checkDecodable(const CoderGraph& graph) {
  for (const Coder& coder : graph.coders) {
    const Method method = methodOf(coder.method);
    if (!canDecode(method)) {
      fail(code::kUnsupported,
           "the 7z data is coded with " + shownName(method) + ", which " +
               (method.kind == Kind::Unsupported ? "is not supported" : "this build lacks"));
    }
    if (coder.inputs.size() != (method.kind == Kind::Bcj2 ? 4U : 1U))
      failHeader("gives " + shownName(method) + " the wrong number of inputs");
    if (method.kind == Kind::Aes && !coder.inputs[0].isPacked)
      fail(code::kUnsupported, "the 7z data was coded further after it was encrypted");
  }
}

}  // namespace zipwright::sevenzip
