#include "members_oracle.h"

#include <algorithm>

namespace zipwright::fuzz {
namespace {

bool holdsMember(ByteView junk, const MemberFormat& format) {
  for (; !junk.empty(); junk = junk.subspan(1)) {
    if (asText(junk).starts_with(format.usualStart) &&
        format.decodeMember(junk).end == Outcome::End::Complete)
      return true;
  }
  return false;
}

bool isPaddingOrWords(uint8_t byte) { return byte == 0 || byte == ' ' || (byte >= 'a' && byte <= 'z'); }

}  // namespace

bool beginsOrEndsIn(ByteView bytes, std::string_view magic) {
  return !bytes.empty() && magic.starts_with(asText(bytes).substr(0, magic.size()));
}

Outcome decodeMembers(ByteView encoded, const MemberFormat& format) {
  Outcome all{Outcome::End::Complete};
  do {
    const Outcome member = format.decodeMember(encoded);
    if (member.end != Outcome::End::Complete) return {member.end};
    all.output.append(member.output.view());
    if (all.output.size() > kOutputLimit) return {Outcome::End::TooLong};
    encoded = encoded.last(member.unusedInput.value());
  } while (format.beginsMember(encoded));
  if (holdsMember(encoded, format)) return {Outcome::End::Refused};
  // Other junk may be taken for the remains of a member.
  all.mayBeRefused = !std::all_of(encoded.begin(), encoded.end(), isPaddingOrWords);
  return all;
}

}  // namespace zipwright::fuzz
