#pragma once

#include <mutex>

#include "os/file.h"

namespace zipwright::sfx {

// The file that -log names. Until it is opened, lines go nowhere. Safe to use from several threads.
class Log {
 public:
  // Replaces what the file held.
  void open(const std::string& path);
  // A log that can no longer be written does not stop the extraction.
  void add(const std::string& line);

 private:
  std::mutex mutex_;
  std::optional<os::File> file_;
};

}  // namespace zipwright::sfx
