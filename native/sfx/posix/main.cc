// The self-extractor for a terminal. It talks on standard error, and leaves standard output to AutoRun.

#include <termios.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdio>
#include <future>

#include "base/ascii.h"
#include "sfx/extractor.h"

namespace zipwright::sfx {
namespace {

std::atomic<bool> interrupted = false;

// While it lives, a request to stop only sets `interrupted` and breaks off a read, so that nothing half
// written is left and the terminal gets its echo back.
class StopSignals {
 public:
  StopSignals() {
    struct sigaction action{};
    action.sa_handler = [](int) { interrupted = true; };
    for (auto& [number, before] : saved_) {
      sigaction(number, nullptr, &before);
      if (before.sa_handler != SIG_IGN) sigaction(number, &action, nullptr);
    }
  }
  StopSignals(const StopSignals&) = delete;
  ~StopSignals() {
    for (const auto& [number, before] : saved_) sigaction(number, &before, nullptr);
  }

 private:
  std::pair<int, struct sigaction> saved_[3] = {{SIGINT, {}}, {SIGTERM, {}}, {SIGHUP, {}}};
};

void print(const std::string& text) { std::fputs(text.c_str(), stderr); }

void printLine(const std::string& text) {
  if (!text.empty()) print(text + "\n");
}

// A byte at a time, so that the rest of the input is left for AutoRun.
std::optional<std::string> ask(const std::string& prompt) {
  const StopSignals signals;
  print(prompt + " ");
  std::string line;
  char c = 0;
  while (read(STDIN_FILENO, &c, 1) == 1 && c != '\n') line += c;
  if (interrupted || (line.empty() && c != '\n')) return std::nullopt;
  return line;
}

class Console final : public Frontend {
 public:
  explicit Console(const Settings& settings) : settings_(settings), texts_(settings) {}

  std::string askDirectory(const std::string& proposed, bool mayChange) override {
    printLine(settings_.text("MainTitle"));
    printLine(settings_.text("MainCaption"));
    if (isatty(STDIN_FILENO) == 0) {
      printLine(texts_.directoryLabel() + " " + proposed);
      return proposed;
    }
    const auto answer =
        ask(texts_.directoryLabel() + (mayChange ? " [" + proposed + "]" : " " + proposed + " [Y/n]"));
    if (!answer || (!mayChange && lowerAscii(*answer).starts_with('n'))) failCancelled();
    return mayChange && !answer->empty() ? *answer : proposed;
  }

  std::optional<std::string> askPassword() override {
    printLine(settings_.text("PwTitle"));
    termios before{};
    const bool isTerminal = tcgetattr(STDIN_FILENO, &before) == 0;
    termios hidden = before;
    hidden.c_lflag &= ~tcflag_t{ECHO};
    if (isTerminal) tcsetattr(STDIN_FILENO, TCSANOW, &hidden);
    std::optional<std::string> password = ask(texts_.passwordCaption());
    if (isTerminal) tcsetattr(STDIN_FILENO, TCSANOW, &before);
    print("\n");
    if (interrupted) failCancelled();
    return password;
  }

  void showWrongPassword() override {
    printLine(settings_.text("ErrPwdTitle"));
    printLine(texts_.wrongPassword());
  }

  void supervise(os::Control& control, const std::function<void()>& work) override {
    const bool shown = settings_.flag("ShowMain") || settings_.flag("ShowProgress");
    const bool live = shown && isatty(STDERR_FILENO) != 0;
    if (shown) printLine(settings_.text("ProgressTitle"));
    const StopSignals signals;
    auto done = std::async(std::launch::async, work);
    const auto progress = [&](unsigned percent) {
      return texts_.progressCaption() + " " + std::to_string(percent) + "%";
    };
    while (done.wait_for(std::chrono::milliseconds(50)) != std::future_status::ready) {
      if (interrupted) control.cancel();
      if (live) print(progress(percentDone(control)) + "\r");
    }
    if (shown) printLine(progress(control.bytesTotal() == 0 ? 100 : percentDone(control)));
    done.get();
  }

  void showFinished() override {
    printLine(settings_.text("FinTitle"));
    printLine(texts_.finishCaption());
  }

  void showFailure(const std::string& message) override { printLine("Error: " + message); }

 private:
  const Settings& settings_;
  Texts texts_;
};

}  // namespace
}  // namespace zipwright::sfx

int main(int count, char** words) {
  using namespace zipwright::sfx;
  Settings settings;
  Console console(settings);
  return runExtractor({words + (count > 0 ? 1 : 0), words + count}, settings, console);
}
