#include "tar/entry_headers.h"

#include <algorithm>

#include "base/error.h"
#include "base/utf8.h"
#include "tar/fields.h"
#include "tar/header_writer.h"
#include "tar/reader.h"

namespace zipwright::tar {
namespace {

void replaceText(MutableBytes field, std::string_view text) {
  std::fill(field.begin(), field.end(), 0);
  std::copy_n(text.begin(), std::min(text.size(), field.size()), field.begin());
}

}  // namespace

EntryHeaders::EntryHeaders(Source& archive) : header_(kBlockSize) {
  while (archive.read(header_.span()) == kBlockSize && hasValidChecksum(header_.view())) {
    const Header header = parseHeader(header_.view());
    if (std::string_view("xXgLKV").find(header.typeFlag) == std::string_view::npos) return;
    if (header.size > kMaxExtensionSize) fail(code::kCorrupt, "a tar extension header is too large");
    Buffer data(static_cast<size_t>(header.size) + paddingAfter(header.size).size());
    data.resize(archive.read(data.span()));
    if (header.typeFlag == 'g' || header.typeFlag == 'V') {
      globals_.append(header_.view());
      globals_.append(data.view());
    } else if (header.typeFlag == 'x' || header.typeFlag == 'X') {
      const std::string_view text = asText(data.view()).substr(0, static_cast<size_t>(header.size));
      records_.append(text.substr(0, text.find_last_not_of('\0') + 1));
    }
  }
}

// GNU's long names are dropped, since pax records take their place.
Buffer EntryHeaders::renamed(std::string_view name, std::string_view linkTarget) const {
  std::string records;
  bool hasSparseName = false;
  forEachPaxRecord(asBytes(records_), [&](std::string_view key, std::string_view value) {
    hasSparseName = hasSparseName || key == "GNU.sparse.name";
    if (key != "path" && key != "linkpath" && key != "GNU.sparse.name") records += paxRecord(key, value);
  });
  if (!isUtf8(name) || !isUtf8(linkTarget)) records.insert(0, paxRecord("hdrcharset", "BINARY"));
  records += paxRecord(hasSparseName ? "GNU.sparse.name" : "path", name);
  if (!linkTarget.empty()) records += paxRecord("linkpath", linkTarget);

  Buffer out;
  appendPaxHeader(records, 0, out);
  out.append(header_.view());
  const MutableBytes header = out.span().last(kBlockSize);
  // GNU's own magic ends in a space, and it keeps other fields where ustar has the prefix.
  if (textOf(kMagic.in(header)) == "ustar") replaceText(kPrefix.toFill(header), {});
  replaceText(kName.toFill(header), name.substr(0, name.find_last_not_of('/', kName.size - 1) + 1));
  if (!linkTarget.empty()) replaceText(kLinkTarget.toFill(header), linkTarget);
  putChecksum(header);
  return out;
}

}  // namespace zipwright::tar
