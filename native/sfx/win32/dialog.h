#pragma once

#include <windows.h>

#include <initializer_list>
#include <string>

namespace zipwright::sfx {

// A dialog from resources.rc, on screen for as long as the object lives. Its owner takes no input meanwhile.
class Dialog {
 public:
  using ControlTexts = std::initializer_list<std::pair<int, std::string>>;

  Dialog(int resource, HWND owner, const std::string& title, ControlTexts texts);
  Dialog(const Dialog&) = delete;
  Dialog& operator=(const Dialog&) = delete;
  ~Dialog();

  HWND window() const { return window_; }
  HWND control(int id) const { return GetDlgItem(window_, id); }
  std::string textOf(int id) const;
  void setText(int id, const std::string& text) const;
  void enable(std::initializer_list<int> ids, bool enabled) const;
  void focus(int id) const;

  // Handles messages until a button is pressed, and returns its id. Closing is IDCANCEL.
  int waitForButton();
  // The same, but 0 when none has been pressed by the next message or within `milliseconds`.
  int poll(DWORD milliseconds);

 private:
  static INT_PTR CALLBACK onMessage(HWND window, UINT message, WPARAM first, LPARAM second);

  HWND owner_;
  HWND window_;
  int pressed_ = 0;
};

// The system's folder picker. Empty when the user cancels.
std::string browseForFolder(HWND owner, const std::string& start);

}  // namespace zipwright::sfx
