// The names that Windows gives a meaning of its own. The NT calls would create most of them, but other
// programs would then reach a device, a stream or another file in their place.

#include <algorithm>

#include "base/ascii.h"
#include "os/directory.h"

namespace zipwright::os {
namespace {

// An extension, and spaces before it, make no difference: "nul .txt" is the device too.
bool isDeviceName(std::string_view name) {
  name = name.substr(0, name.find('.'));
  const std::string stem = lowerAscii(std::string(name.substr(0, name.find_last_not_of(' ') + 1)));
  if (stem.starts_with("com") || stem.starts_with("lpt")) {
    const std::string number = stem.substr(3);
    return (number.size() == 1 && number[0] >= '0' && number[0] <= '9') || number == "¹" || number == "²" ||
           number == "³";
  }
  return stem == "con" || stem == "prn" || stem == "aux" || stem == "nul" || stem == "conin$" ||
         stem == "conout$";
}

}  // namespace

const char* whyNameIsUnsafe(std::string_view name) {
  if (name.find(':') != std::string_view::npos)
    return "the name holds a colon, which on Windows means a drive or an alternate stream";
  if (name.find_first_of(R"(<>"\|?*)") != std::string_view::npos ||
      std::any_of(name.begin(), name.end(), [](unsigned char c) { return c < ' '; })) {
    return "the name holds a character that Windows does not allow";
  }
  if (name.ends_with('.') || name.ends_with(' '))
    return "the name ends in a dot or a space, which Windows would drop";
  return isDeviceName(name) ? "the name is that of a device on Windows" : nullptr;
}

}  // namespace zipwright::os
