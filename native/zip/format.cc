#include "zip/format.h"

#include "base/error.h"

namespace zipwright::zip {
namespace {

using codec::Format;

// 20 is the number that zstd had before 93.
constexpr Method kMethods[] = {{0, Format::Stored, 10}, {8, Format::Deflate, 20}, {9, Format::Deflate64, 21},
                               {12, Format::Bzip2, 46}, {14, Format::Lzma, 63},   {93, Format::Zstd, 63},
                               {95, Format::ZipXz, 63}, {98, Format::Ppmd, 63},   {20, Format::Zstd, 63},
                               {1, Format::Shrink, 10}, {6, Format::Implode, 10}};

constexpr std::pair<uint16_t, const char*> kOtherMethods[] = {{2, "reduce"},
                                                              {3, "reduce"},
                                                              {4, "reduce"},
                                                              {5, "reduce"},

                                                              {10, "PKWARE DCL implode"},
                                                              {16, "IBM CMPSC"},
                                                              {18, "IBM TERSE"},
                                                              {19, "IBM LZ77"},
                                                              {92, "WinZip reference"},
                                                              {94, "MP3"},
                                                              {96, "JPEG"},
                                                              {97, "WavPack"}};

[[noreturn]] void failMethod(uint16_t id, std::string_view name, const char* verdict) {
  fail(code::kUnsupported,
       "compression method " + std::to_string(id) + " (" + std::string(name) + ") " + verdict);
}

Method checkBuiltIn(const Method& method) {
  if (!codec::isBuiltIn(method.format))
    failMethod(method.id, codec::nameOf(method.format), "is not in this build");
  return method;
}

}  // namespace

Method methodNumbered(uint16_t id) {
  for (const Method& method : kMethods) {
    if (method.id == id) return checkBuiltIn(method);
  }
  for (const auto& [known, name] : kOtherMethods) {
    if (known == id) failMethod(id, name, "is not supported");
  }
  failMethod(id, "unknown", "is not supported");
}

Method methodOf(Format format) {
  for (const Method& method : kMethods) {
    if (method.format != format) continue;
    if (!codec::hasEncoder(checkBuiltIn(method).format)) {
      failMethod(method.id, codec::nameOf(format),
                 "can be read but not written: choose another for the entry");
    }
    return method;
  }
  fail(code::kUnsupported, "a ZIP entry cannot be compressed with " + std::string(codec::nameOf(format)));
}

}  // namespace zipwright::zip
