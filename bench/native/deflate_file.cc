// deflate_file LEVEL <plain >deflated: our own compressor alone, for scripts/deflate-simd.sh.

#include <cstdio>
#include <string>

#include "codec/deflate/deflate.h"
#include "codec/deflate/deflater.h"

int main(int count, char** arguments) {
  using namespace zipwright;
  if (count != 2) return 2;
  Buffer plain(codec::kDeflatePieceSize);
  plain.resize(std::fread(plain.data(), 1, plain.size(), stdin));
  if (plain.empty()) return 2;
  Buffer deflated;
  codec::deflateWithOurOwn({}, plain.view(), codec::DeflateVariant::Deflate, std::stoi(arguments[1]), true,
                           deflated);
  return std::fwrite(deflated.data(), 1, deflated.size(), stdout) == deflated.size() ? 0 : 1;
}
