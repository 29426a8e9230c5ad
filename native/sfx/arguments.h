#pragma once

#include <optional>
#include <string>
#include <vector>

namespace zipwright::sfx {

struct Arguments {
  std::optional<std::string> log;
  std::optional<std::string> directory;
  std::optional<std::string> password;
  std::optional<std::string> autoRunParams;
};

// `words` leaves out the program's name. A failure never quotes a word, which might be a password.
Arguments parseArguments(const std::vector<std::string>& words);

}  // namespace zipwright::sfx
