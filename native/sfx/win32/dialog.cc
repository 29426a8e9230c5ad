#include "sfx/win32/dialog.h"

#include <shlobj.h>

#include <utility>

#include "os/win32/calls.h"
#include "os/win32/wide.h"

namespace zipwright::sfx {
namespace {

// The writer puts ExeIconFile's images under this id.
constexpr int kIconResource = 1;

void setIcon(HWND window) {
  HICON icon = LoadIconW(GetModuleHandleW(nullptr), MAKEINTRESOURCEW(kIconResource));
  if (icon != nullptr) SendMessageW(window, WM_SETICON, ICON_BIG, reinterpret_cast<LPARAM>(icon));
}

int CALLBACK selectStartFolder(HWND picker, UINT message, LPARAM /*detail*/, LPARAM start) {
  if (message == BFFM_INITIALIZED) SendMessageW(picker, BFFM_SETSELECTIONW, TRUE, start);
  return 0;
}

}  // namespace

Dialog::Dialog(int resource, HWND owner, const std::string& title, ControlTexts texts)
    : owner_(owner),
      window_(
          CreateDialogParamW(GetModuleHandleW(nullptr), MAKEINTRESOURCEW(resource), owner, onMessage, 0)) {
  if (window_ == nullptr) os::failCall("show a window", {});
  SetWindowLongPtrW(window_, DWLP_USER, reinterpret_cast<LONG_PTR>(this));
  SetWindowTextW(window_, os::toWide(title).c_str());
  for (const auto& [id, text] : texts) setText(id, text);
  setIcon(window_);
  if (owner_ != nullptr) EnableWindow(owner_, FALSE);
  ShowWindow(window_, SW_SHOW);
  SetForegroundWindow(window_);
}

Dialog::~Dialog() {
  if (owner_ != nullptr) EnableWindow(owner_, TRUE);
  DestroyWindow(window_);
}

INT_PTR CALLBACK Dialog::onMessage(HWND window, UINT message, WPARAM first, LPARAM /*second*/) {
  auto* dialog = reinterpret_cast<Dialog*>(GetWindowLongPtrW(window, DWLP_USER));
  if (message != WM_COMMAND || HIWORD(first) != BN_CLICKED || dialog == nullptr)
    return message == WM_INITDIALOG;
  dialog->pressed_ = LOWORD(first);
  return TRUE;
}

std::string Dialog::textOf(int id) const {
  std::wstring text(static_cast<size_t>(GetWindowTextLengthW(control(id))) + 1, L'\0');
  text.resize(GetDlgItemTextW(window_, id, text.data(), static_cast<int>(text.size())));
  return os::fromWide(text);
}

void Dialog::setText(int id, const std::string& text) const {
  SetDlgItemTextW(window_, id, os::toWide(text).c_str());
}

void Dialog::enable(std::initializer_list<int> ids, bool enabled) const {
  for (const int id : ids) EnableWindow(control(id), enabled ? TRUE : FALSE);
}

void Dialog::focus(int id) const {
  SendMessageW(window_, WM_NEXTDLGCTL, reinterpret_cast<WPARAM>(control(id)), TRUE);
}

int Dialog::poll(DWORD milliseconds) {
  MsgWaitForMultipleObjectsEx(0, nullptr, milliseconds, QS_ALLINPUT, MWMO_INPUTAVAILABLE);
  for (MSG message{}; pressed_ == 0 && PeekMessageW(&message, nullptr, 0, 0, PM_REMOVE);) {
    if (message.message == WM_QUIT) return IDCANCEL;
    if (IsDialogMessageW(window_, &message)) continue;
    TranslateMessage(&message);
    DispatchMessageW(&message);
  }
  return std::exchange(pressed_, 0);
}

int Dialog::waitForButton() {
  for (;;) {
    if (const int button = poll(INFINITE)) return button;
  }
}

std::string browseForFolder(HWND owner, const std::string& start) {
  const std::wstring wideStart = os::toWide(start);
  BROWSEINFOW request{};
  request.hwndOwner = owner;
  request.ulFlags = BIF_RETURNONLYFSDIRS | BIF_NEWDIALOGSTYLE;
  request.lpfn = selectStartFolder;
  request.lParam = reinterpret_cast<LPARAM>(wideStart.c_str());
  auto* chosen = SHBrowseForFolderW(&request);
  std::wstring path(MAX_PATH, L'\0');
  const bool isFolder = chosen != nullptr && SHGetPathFromIDListW(chosen, path.data());
  CoTaskMemFree(chosen);
  return isFolder ? os::fromWide(path.substr(0, path.find(L'\0'))) : "";
}

}  // namespace zipwright::sfx
