// The self-extractor with dialogs.

#include <future>

#include "os/win32/wide.h"
#include "sfx/extractor.h"
#include "sfx/win32/dialog.h"
#include "sfx/win32/resource_ids.h"

// After windows.h.
#include <commctrl.h>
#include <objbase.h>
#include <shellapi.h>

namespace zipwright::sfx {
namespace {

class Dialogs final : public Frontend {
 public:
  explicit Dialogs(const Settings& settings) : settings_(settings), texts_(settings) {}

  std::string askDirectory(const std::string& proposed, bool mayChange) override {
    Dialog& dialog = main_.emplace(
        MAIN_DIALOG, nullptr, texts_.title("MainTitle"),
        Dialog::ControlTexts{
            {CAPTION_TEXT,
             settings_.text("MainCaption", "This program extracts its files into the folder below.")},
            {DIRECTORY_LABEL, texts_.directoryLabel()},
            {INPUT_BOX, proposed},
            {BROWSE_BUTTON, settings_.text("MainBrowseBtn", "&Browse...")},
            {IDOK, settings_.text("MainUnzipBtn", "&Extract")},
            {IDCANCEL, settings_.text("MainCloseBtn", "Close")}});
    dialog.enable({INPUT_BOX, BROWSE_BUTTON}, mayChange);
    dialog.focus(mayChange ? INPUT_BOX : IDOK);
    for (int button = 0; (button = dialog.waitForButton()) != IDCANCEL;) {
      const std::string directory = dialog.textOf(INPUT_BOX);
      if (button == BROWSE_BUTTON) {
        if (const std::string chosen = browseForFolder(dialog.window(), directory); !chosen.empty())
          dialog.setText(INPUT_BOX, chosen);
      } else if (button == IDOK && !directory.empty()) {
        dialog.focus(IDCANCEL);
        dialog.enable({INPUT_BOX, BROWSE_BUTTON, IDOK}, false);
        return directory;
      }
    }
    failCancelled();
  }

  std::optional<std::string> askPassword() override {
    Dialog dialog(PASSWORD_DIALOG, owner(), texts_.title("PwTitle"),
                  {{CAPTION_TEXT, texts_.passwordCaption()},
                   {IDOK, settings_.text("PwdOkBtn", "OK")},
                   {IDCANCEL, settings_.text("PwdCancelBtn", "Cancel")}});
    dialog.focus(INPUT_BOX);
    if (dialog.waitForButton() != IDOK) failCancelled();
    return dialog.textOf(INPUT_BOX);
  }

  void showWrongPassword() override {
    showNotice(texts_.title("ErrPwdTitle"), texts_.wrongPassword(), settings_.text("PwdOkBtn", "OK"));
  }

  void supervise(os::Control& control, const std::function<void()>& work) override {
    if (!main_ && settings_.flag("ShowProgress")) {
      main_.emplace(PROGRESS_DIALOG, nullptr, texts_.title("ProgressTitle"),
                    Dialog::ControlTexts{{CAPTION_TEXT, texts_.progressCaption()},
                                         {IDCANCEL, settings_.text("PwdCancelBtn", "Cancel")}});
    }
    if (main_) ShowWindow(main_->control(PROGRESS_BAR), SW_SHOW);
    auto done = std::async(std::launch::async, work);
    while (main_ && done.wait_for(std::chrono::seconds(0)) != std::future_status::ready) {
      if (main_->poll(50) == IDCANCEL) control.cancel();
      SendMessageW(main_->control(PROGRESS_BAR), PBM_SETPOS, percentDone(control), 0);
    }
    main_.reset();
    done.get();
  }

  void showFinished() override {
    showNotice(texts_.title("FinTitle"), texts_.finishCaption(), settings_.text("FinOkBtn", "OK"));
  }

  // An unattended run must not wait for a click. Without settings, someone is taken to be watching unless
  // standard error leads somewhere.
  void showFailure(const std::string& message) override {
    const std::string line = "Error: " + message + "\n";
    DWORD written = 0;
    const bool told = WriteFile(GetStdHandle(STD_ERROR_HANDLE), line.data(), static_cast<DWORD>(line.size()),
                                &written, nullptr) != 0;
    const bool attended =
        settings_.text("ShowMain").empty()
            ? !told
            : settings_.flag("ShowMain") || settings_.flag("ShowProgress") || settings_.flag("ShowFin");
    if (attended)
      MessageBoxW(owner(), readable(line).c_str(), readable(texts_.title("MainTitle")).c_str(), MB_ICONERROR);
  }

 private:
  // A failure may quote a name that is not UTF-8.
  static std::wstring readable(const std::string& text) {
    std::wstring wide(text.size(), L'\0');
    const auto size = static_cast<int>(text.size());
    wide.resize(static_cast<size_t>(MultiByteToWideChar(CP_UTF8, 0, text.data(), size, wide.data(), size)));
    return wide;
  }

  HWND owner() const { return main_ ? main_->window() : nullptr; }

  void showNotice(const std::string& title, const std::string& caption, const std::string& button) const {
    Dialog(NOTICE_DIALOG, owner(), title, {{CAPTION_TEXT, caption}, {IDOK, button}}).waitForButton();
  }

  const Settings& settings_;
  Texts texts_;
  std::optional<Dialog> main_;  // the dialog with the progress bar
};

std::vector<std::string> commandLine() {
  int count = 0;
  wchar_t** wide = CommandLineToArgvW(GetCommandLineW(), &count);
  std::vector<std::string> words;
  for (int i = 1; i < count; ++i) words.push_back(os::fromWide(wide[i]));
  LocalFree(static_cast<void*>(wide));
  return words;
}

}  // namespace
}  // namespace zipwright::sfx

int WINAPI WinMain(HINSTANCE /*program*/, HINSTANCE /*previous*/, char* /*arguments*/, int /*show*/) {
  using namespace zipwright::sfx;
  // A self-extractor often runs from a downloads folder, among DLLs that anyone may have put there.
  SetDefaultDllDirectories(LOAD_LIBRARY_SEARCH_SYSTEM32);
  // The loader's own error boxes would hold up an unattended run.
  SetErrorMode(SEM_FAILCRITICALERRORS);
  CoInitializeEx(nullptr, COINIT_APARTMENTTHREADED);
  InitCommonControls();
  Settings settings;
  Dialogs dialogs(settings);
  return runExtractor(commandLine(), settings, dialogs);
}
