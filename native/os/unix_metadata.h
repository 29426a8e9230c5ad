#pragma once

// What a Unix file has besides its contents, its mode and its time in milliseconds.

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace zipwright::os {

#ifdef _WIN32
constexpr bool kHasUnixModes = false;
#else
constexpr bool kHasUnixModes = true;
#endif

constexpr uint32_t kSetUid = 04000;
constexpr uint32_t kSetGid = 02000;

struct ExtendedAttribute {
  std::string name;  // with its namespace, as in "user.comment"
  std::string value;
  bool operator==(const ExtendedAttribute&) const = default;
};

struct UnixMetadata {
  std::optional<uint64_t> uid;
  std::optional<uint64_t> gid;
  std::string userName;
  std::string groupName;
  std::vector<ExtendedAttribute> xattrs;
  // Of the modification time, beyond its whole milliseconds. Without it, a tar holds only whole seconds.
  std::optional<uint32_t> extraNanoseconds;

  bool operator==(const UnixMetadata&) const = default;
  size_t textSize() const {
    size_t size = userName.size() + groupName.size();
    for (const auto& [name, value] : xattrs) size += sizeof(ExtendedAttribute) + name.size() + value.size();
    return size;
  }
};

// Sorted by name. None where the file system or the platform has no such attributes.
std::vector<ExtendedAttribute> readExtendedAttributes(const std::string& path, bool followsLink);

enum class AccountKind : uint8_t { User, Group };

// These ask the system's database of accounts, which may be on the network. Nothing for an unknown account.
std::optional<std::string> lookUpAccountName(AccountKind kind, uint64_t id);
std::optional<uint64_t> lookUpAccountId(AccountKind kind, const std::string& name);

// The same look-ups, remembered. One thread at a time.
class AccountCache {
 public:
  std::optional<std::string> nameOf(AccountKind kind, uint64_t id) {
    return remembered(names_, kind, id, lookUpAccountName);
  }
  std::optional<uint64_t> idOf(AccountKind kind, const std::string& name) {
    return remembered(ids_, kind, name, lookUpAccountId);
  }

 private:
  template <typename Key, typename Value>
  using Answers = std::map<std::pair<AccountKind, Key>, std::optional<Value>>;

  template <typename Key, typename Value, typename LookUp>
  static std::optional<Value> remembered(Answers<Key, Value>& answers, AccountKind kind, const Key& key,
                                         LookUp lookUp) {
    // An archive may name a new owner in every entry.
    constexpr size_t kMostAnswers = 4096;
    if (const auto known = answers.find({kind, key}); known != answers.end()) return known->second;
    if (answers.size() == kMostAnswers) answers.clear();
    return answers[{kind, key}] = lookUp(kind, key);
  }

  Answers<uint64_t, std::string> names_;
  Answers<std::string, uint64_t> ids_;
};

}  // namespace zipwright::os
