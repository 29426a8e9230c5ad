#pragma once

// APPNOTE 4.3.7: the header in front of an entry's bytes.

#include "zip/entry.h"

namespace zipwright::zip {

// The length of the whole header, from its first kLocalHeaderSize bytes. `offset` is for the message.
size_t localHeaderLength(ByteView start, uint64_t offset);
// The entry as far as this header tells it, with sizes as they stand in their 32-bit fields. Its views
// point into `header`.
Entry parseLocalHeader(ByteView header, uint64_t offset);

// Whether the bytes begin with what could be a real header, and not only with its signature.
bool looksLikeLocalHeader(ByteView bytes);
// Android's tools write such headers between entries.
bool onlyFillsGap(const Entry& entry);

constexpr size_t kSignatureSize = 4;
// The next place from `start` that has "PK" and two more bytes, or else the end.
size_t findSignature(ByteView bytes, size_t start);
// 0 where fewer than four bytes are left.
uint32_t signatureAt(ByteView bytes, size_t at);

// Names have no checksum, so the local copy is the only witness. Real writers do differ in the
// separator and in the encoding of what is not ASCII.
bool isSameName(std::string_view local, std::string_view central);

}  // namespace zipwright::zip
