#pragma once

// What the stub needs of the system beyond native/os.

#include <optional>
#include <string>
#include <vector>

namespace zipwright::sfx::host {

std::string ownPath();
std::string absolutePath(const std::string& path);
std::optional<std::string> environmentVariable(const std::string& name);
// New, empty, and private to this user.
std::string createTemporaryDirectory();

// The bytes that a ZipCrypto writer on this kind of system may have made of `password`, UTF-8 aside.
std::vector<std::string> legacyEncodings(const std::string& password);

// Whether two paths in the archive would be one file here.
bool isSamePath(const std::string& a, const std::string& b);

// Starts `program` in `directory`, never through a shell. Returns its exit code, or 0 without `wait`.
int runProgram(const std::string& program, const std::string& parameters, const std::string& directory,
               bool wait);

}  // namespace zipwright::sfx::host
