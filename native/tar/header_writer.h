#pragma once

#include "tar/header.h"

namespace zipwright::tar {

// Appends a ustar header, after a pax one if ustar cannot say it all.
void appendHeader(const Header& header, Buffer& out);

// The parts of that, for whoever edits the headers of an entry.
std::string paxRecord(std::string_view key, std::string_view value);
void appendPaxHeader(std::string_view records, uint64_t seconds, Buffer& out);
void putChecksum(MutableBytes block);

// The zeros that bring `size` bytes up to whole blocks.
ByteView paddingAfter(uint64_t size);

}  // namespace zipwright::tar
