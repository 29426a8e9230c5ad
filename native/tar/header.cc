#include "tar/header.h"

#include <algorithm>

#include "base/error.h"
#include "tar/fields.h"
#include "tar/numbers.h"

namespace zipwright::tar {
namespace {

// The range of a JavaScript Date.
constexpr int64_t kMostSeconds = 8'640'000'000'000;

int64_t toMilliseconds(int64_t seconds) { return std::clamp(seconds, -kMostSeconds, kMostSeconds) * 1000; }

[[noreturn]] void failField(std::string_view label) {
  fail(code::kCorrupt, "a tar header is damaged: its " + std::string(label) + " is not valid");
}

int64_t requireNumber(std::optional<int64_t> value, std::string_view label) {
  if (!value) failField(label);
  return *value;
}

uint64_t requireSize(std::optional<int64_t> value) {
  if (!value || *value < 0) failField(kSize.label);
  return static_cast<uint64_t>(*value);
}

// Seconds, with an optional fraction.
int64_t parsePaxTime(std::string_view text) {
  const size_t point = std::min(text.find('.'), text.size());
  std::string fraction(text.substr(std::min(point + 1, text.size()), 3));
  fraction.resize(3, '0');
  const int64_t seconds = requireNumber(parseDigits(text.substr(0, point), 10), kTime.label);
  const int64_t milliseconds = requireNumber(parseDigits(fraction, 10), kTime.label);
  return toMilliseconds(seconds) + (text.starts_with('-') ? -milliseconds : milliseconds);
}

// An empty value withdraws the override.
void applyRecord(Overrides& overrides, std::string_view key, std::string_view value) {
  const auto text = [&] { return value.empty() ? std::nullopt : std::optional<std::string>(value); };
  if (key == "path") {
    overrides.name = text();
  } else if (key == "linkpath") {
    overrides.linkTarget = text();
  } else if (key == "size") {
    overrides.size = value.empty() ? std::nullopt : std::optional(requireSize(parseDigits(value, 10)));
  } else if (key == "mtime") {
    overrides.modifiedMs = value.empty() ? std::nullopt : std::optional(parsePaxTime(value));
  } else if (key == "GNU.sparse.name") {
    overrides.sparseName = text();
  } else if (key.starts_with("GNU.sparse.")) {
    if (!overrides.sparse) overrides.sparse.emplace();
    overrides.sparse->readRecord(key.substr(key.rfind('.') + 1), value);
  } else if (key == "SUN.holesdata") {
    overrides.hasSolarisHoles = true;
  }
}

}  // namespace

std::string textOf(ByteView field) {
  const std::string_view text = asText(field);
  return std::string(text.substr(0, text.find('\0')));
}

bool hasValidChecksum(ByteView block) {
  if (block.size() < kBlockSize) return false;
  // The field itself counts as spaces. Some old programs summed signed bytes.
  int sum = ' ' * static_cast<int>(kChecksum.size);
  int highBytes = 0;
  for (const ByteView part :
       {block.first(kChecksum.offset), block.first(kBlockSize).subspan(kChecksum.offset + kChecksum.size)}) {
    for (const uint8_t byte : part) {
      sum += byte;
      highBytes += byte >> 7;
    }
  }
  const std::optional<int64_t> stored = parseNumber(kChecksum.in(block));
  return stored == sum || stored == sum - 256 * highBytes;
}

Header parseHeader(ByteView block) {
  Header header;
  header.name = textOf(kName.in(block));
  // GNU's magic ends in a space, and it keeps other fields where ustar has the prefix.
  if (textOf(kMagic.in(block)) == "ustar") {
    const std::string prefix = textOf(kPrefix.in(block));
    if (!prefix.empty()) header.name = prefix + '/' + header.name;
  }
  header.linkTarget = textOf(kLinkTarget.in(block));
  header.typeFlag = static_cast<char>(kTypeFlag.in(block)[0]);
  withContext({}, header.name, [&] {
    header.size = requireSize(parseNumber(kSize.in(block)));
    header.modifiedMs = toMilliseconds(requireNumber(parseNumber(kTime.in(block)), kTime.label));
    header.mode = static_cast<uint32_t>(requireNumber(parseNumber(kMode.in(block)), kMode.label) & 07777);
  });
  return header;
}

// Each record is "<length> <key>=<value>\n", and the length counts all of that.
void Overrides::readPax(ByteView records) {
  for (std::string_view rest = asText(records); !rest.empty() && rest[0] != '\0';) {
    const size_t space = std::min(rest.find(' '), rest.size());
    const auto length = static_cast<uint64_t>(parseDigits(rest.substr(0, space), 10).value_or(0));
    if (length > rest.size() || length < space + 2 || rest[length - 1] != '\n') failField("pax record");
    const std::string_view record = rest.substr(space + 1, length - space - 2);
    const size_t equals = record.find('=');
    if (equals == std::string_view::npos) failField("pax record");
    applyRecord(*this, record.substr(0, equals), record.substr(equals + 1));
    rest.remove_prefix(length);
  }
}

void Overrides::applyTo(Header& header) const {
  if (name) header.name = *name;
  if (sparseName) header.name = *sparseName;
  if (linkTarget) header.linkTarget = *linkTarget;
  if (size) header.size = *size;
  if (modifiedMs) header.modifiedMs = *modifiedMs;
}

}  // namespace zipwright::tar
