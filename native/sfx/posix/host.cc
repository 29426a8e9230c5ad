#include "sfx/host.h"

#include <spawn.h>
#include <sys/auxv.h>
#include <sys/wait.h>
#include <unistd.h>

#include <climits>
#include <csignal>
#include <cstdlib>
#include <utility>

#include "base/error.h"
#include "os/posix/calls.h"

namespace zipwright::sfx::host {
namespace {

// White space parts words, quotes of either kind group them, and a backslash outside single quotes protects
// the next character. Nothing is expanded.
std::vector<std::string> splitWords(const std::string& text) {
  std::vector<std::string> words;
  char quote = 0;
  bool inWord = false;
  for (size_t i = 0; i < text.size(); ++i) {
    const char c = text[i];
    const bool parts = quote == 0 && (c == ' ' || c == '\t' || c == '\n');
    if (!std::exchange(inWord, !parts) && !parts) words.emplace_back();
    if (parts) continue;
    if (c == '\\' && quote != '\'' && i + 1 < text.size()) {
      words.back() += text[++i];
    } else if (quote == 0 ? c == '"' || c == '\'' : c == quote) {
      quote = quote == 0 ? c : '\0';
    } else {
      words.back() += c;
    }
  }
  return words;
}

std::string temporaryRoot() {
  const char* chosen = std::getenv("TMPDIR");
  return chosen != nullptr && *chosen != 0 ? chosen : "/tmp";
}

}  // namespace

std::string ownPath() {
  // The name that the kernel was given serves where /proc is not mounted, and under an emulator.
  const auto* given = reinterpret_cast<const char*>(getauxval(AT_EXECFN));
  return given != nullptr && access(given, R_OK) == 0 ? given : "/proc/self/exe";
}

std::string absolutePath(const std::string& path) {
  if (path.starts_with('/')) return path;
  std::array<char, PATH_MAX> current{};
  if (getcwd(current.data(), current.size()) == nullptr) os::failCall("find the current directory", path);
  return current.data() + (path == "." ? "" : "/" + path);
}

std::optional<std::string> environmentVariable(const std::string& name) {
  if (const char* value = std::getenv(name.c_str())) return value;
  // So that one setting serves both platforms.
  if (name == "TEMP" || name == "TMP") return temporaryRoot();
  return std::nullopt;
}

std::string createTemporaryDirectory() {
  std::string path = absolutePath(temporaryRoot()) + "/zipwright-XXXXXX";
  if (mkdtemp(path.data()) == nullptr) os::failCall("create the directory", path);
  return path;
}

std::vector<std::string> legacyEncodings(const std::string& /*password*/) { return {}; }

bool isSamePath(const std::string& a, const std::string& b) { return a == b; }

int runProgram(const std::string& program, const std::string& parameters, const std::string& directory,
               bool wait) {
  std::vector<std::string> words = splitWords(parameters);
  words.insert(words.begin(), program);
  std::vector<char*> pointers(words.size() + 1);
  for (size_t i = 0; i < words.size(); ++i) pointers[i] = words[i].data();
  if (chdir(directory.c_str()) != 0) os::failCall("enter the directory", directory);
  // As with system(), Ctrl-C is the program's to handle, and there is cleaning up to do after it. Unlike
  // an ignored signal, a handler is not inherited.
  std::signal(SIGINT, [](int) {});
  pid_t child = 0;
  if (const int number = posix_spawn(&child, program.c_str(), nullptr, nullptr, pointers.data(), environ))
    os::failCall("start the program", program, number);
  int status = 0;
  if (wait && os::retrying([&] { return waitpid(child, &status, 0); }) < 0)
    os::failCall("wait for the program", program);
  return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

}  // namespace zipwright::sfx::host
