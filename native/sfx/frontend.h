#pragma once

#include <functional>

#include "base/error.h"
#include "os/control.h"
#include "sfx/settings.h"

namespace zipwright::sfx {

// What the user sees: dialogs in win32/, the terminal in posix/. A user who declines a question is
// ABORTED.
class Frontend {
 public:
  virtual ~Frontend() = default;

  // The main interface. Unless `mayChange`, it only asks whether to go on.
  virtual std::string askDirectory(const std::string& proposed, bool mayChange) = 0;
  // Nothing when there is nobody to ask.
  virtual std::optional<std::string> askPassword() = 0;
  virtual void showWrongPassword() = 0;
  // Runs `work`, shows the progress in `control`, and cancels it when the user asks.
  virtual void supervise(os::Control& control, const std::function<void()>& work) = 0;
  virtual void showFinished() = 0;
  virtual void showFailure(const std::string& message) = 0;
};

// The texts that both front ends show. `settings` is empty until the block has been read.
class Texts {
 public:
  explicit Texts(const Settings& settings) : settings_(settings) {}

  std::string title(const std::string& name) const {
    return settings_.text(name, settings_.text("MainTitle", "Self-extracting archive"));
  }
  std::string directoryLabel() const { return settings_.text("MainUnzipLabel", "Extract to:"); }
  std::string passwordCaption() const { return settings_.text("PwCaption", "Enter the password:"); }
  std::string wrongPassword() const {
    const std::string caption = settings_.text("ErrPwdCaption");
    return caption + (caption.empty() ? "" : "\n") +
           settings_.text("ErrInvalidPassword", "The password is incorrect.");
  }
  std::string progressCaption() const { return settings_.text("ProgressCaption", "Extracting files..."); }
  std::string finishCaption() const { return settings_.text("FinCaption", "The files have been extracted."); }

 private:
  const Settings& settings_;
};

[[noreturn]] inline void failCancelled() { fail(code::kAborted, "the user cancelled"); }

inline unsigned percentDone(const os::Control& control) {
  const uint64_t total = control.bytesTotal();
  return total == 0 ? 0
                    : static_cast<unsigned>(100 * static_cast<double>(control.bytesDone()) /
                                            static_cast<double>(total));
}

}  // namespace zipwright::sfx
