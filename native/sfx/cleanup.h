#pragma once

#include "jobs/unzip.h"

namespace zipwright::sfx {

// Takes back an extraction: its files, and the folders that it made once they are empty. No link is
// followed, and whatever cannot be removed stays.
class Cleanup {
 public:
  // Before extracting, to see which folders are there already.
  Cleanup(std::string directory, const std::vector<jobs::UnzipItem>& items);

  void run(const extract::Report& report);

 private:
  std::string directory_;
  std::set<std::string> paths_;
};

// Removes a directory with all that is in it, in the same way.
void removeTree(const std::string& path);

}  // namespace zipwright::sfx
