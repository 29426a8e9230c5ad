#pragma once

// The verdict on a file of several members, from another library's verdicts on each. It follows the manual's
// "After the end of the data", and calls none of the code that it judges.

#include "codec_check.h"

namespace zipwright::fuzz {

struct MemberFormat {
  // Reads one member, and gives `unusedInput`.
  Oracle decodeMember;
  // Whether these bytes begin a member, or are the start of one that was cut short.
  bool (*beginsMember)(ByteView bytes);
  // How the format's own program begins a member.
  std::string_view usualStart;
};

Outcome decodeMembers(ByteView encoded, const MemberFormat& format);

// Whether `bytes` begin with `magic`, or end inside it.
bool beginsOrEndsIn(ByteView bytes, std::string_view magic);

}  // namespace zipwright::fuzz
