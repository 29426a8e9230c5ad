#include "sevenzip/executables.h"

#include "base/little_endian.h"

namespace zipwright::sevenzip {

bool isX86Executable(ByteView start) {
  constexpr size_t kShortestHeader = 64;
  if (start.size() < kShortestHeader) return false;
  const auto u16At = [&](size_t offset) { return loadLittle<uint16_t>(&start[offset]); };
  const auto u32At = [&](size_t offset) { return loadLittle<uint32_t>(&start[offset]); };

  if (asText(start).starts_with("\177ELF")) {
    // The calls in an object file have no targets yet, and the filter would make them differ.
    const bool isLinked = u16At(16) == 2 || u16At(16) == 3;  // e_type: ET_EXEC or ET_DYN
    return isLinked && (u16At(18) == 3 || u16At(18) == 62);  // e_machine: EM_386 or EM_X86_64
  }
  if (asText(start).starts_with("MZ")) {
    const size_t header = u32At(0x3C);                                       // e_lfanew
    if (header > start.size() - 6 || u32At(header) != 0x4550) return false;  // "PE\0\0"
    return u16At(header + 4) == 0x014C || u16At(header + 4) == 0x8664;       // Machine: I386 or AMD64
  }
  const bool isMachO = u32At(0) == 0xFEEDFACE || u32At(0) == 0xFEEDFACF;
  return isMachO && u16At(4) == 7 && u32At(12) != 1;  // cputype: CPU_TYPE_X86; filetype: not MH_OBJECT
}

}  // namespace zipwright::sevenzip
