#pragma once

// The settings block, which ends where the archive begins. docs/formats.md lays it out, and
// ts/engine/sfx/settings.ts writes it.

#include <map>

#include "zip/archive.h"

namespace zipwright::sfx {

class Settings {
 public:
  Settings() = default;
  explicit Settings(const zip::Archive& archive);

  // `fallback` stands in for a setting that is absent or empty.
  std::string text(const std::string& name, std::string_view fallback = {}) const;
  bool flag(const std::string& name) const { return text(name) == "1"; }

 private:
  std::map<std::string, std::string> values_;
};

}  // namespace zipwright::sfx
