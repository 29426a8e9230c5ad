#include "sfx/arguments.h"

#include "base/ascii.h"
#include "base/error.h"

namespace zipwright::sfx {
namespace {

[[noreturn]] void failUsage(size_t index, const char* problem) {
  fail(code::kInvalid, "argument " + std::to_string(index + 1) + " " + problem +
                           "\nOptions: -unzipDir <folder>  -pwd <password>  -log <file>  -ap <parameters>");
}

}  // namespace

Arguments parseArguments(const std::vector<std::string>& words) {
  Arguments arguments;
  for (size_t i = 0; i < words.size(); i += 2) {
    const std::string option = lowerAscii(words[i]);
    auto* value = option == "-log"        ? &arguments.log
                  : option == "-unzipdir" ? &arguments.directory
                  : option == "-pwd"      ? &arguments.password
                  : option == "-ap"       ? &arguments.autoRunParams
                                          : nullptr;
    if (value == nullptr) failUsage(i, "is not an option");
    // A script's unset variable must not turn into the current folder.
    const bool needsText = value == &arguments.log || value == &arguments.directory;
    if (i + 1 == words.size() || (needsText && words[i + 1].empty())) failUsage(i, "needs a value");
    *value = words[i + 1];
  }
  return arguments;
}

}  // namespace zipwright::sfx
