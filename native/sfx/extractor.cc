#include "sfx/extractor.h"

#include "os/input_file.h"
#include "sfx/arguments.h"
#include "sfx/cleanup.h"
#include "sfx/host.h"
#include "sfx/log.h"
#include "sfx/payload.h"

namespace zipwright::sfx {
namespace {

// Above the codes that programs usually give, since AutoRun's is passed on.
enum class Failure : uint8_t { Usage = 101, Damaged, Password, Writing, Cancelled, AutoRun };

Failure classify(const Error& error, Failure ofThisStep) {
  if (error.code == code::kAborted) return Failure::Cancelled;
  if (error.code == code::kWrongPassword || error.code == code::kPasswordRequired) return Failure::Password;
  const bool ofTheArchive = error.code == code::kCorrupt || error.code == code::kUnsupported;
  return ofThisStep == Failure::Writing && ofTheArchive ? Failure::Damaged : ofThisStep;
}

std::string describe(const Error& error) {
  return error.message + (error.entry.empty() ? "" : "\nEntry: " + error.entry) +
         (error.path.empty() ? "" : "\nPath: " + error.path);
}

// As on Windows, a %NAME% that is not set stays as it is.
std::string expandVariables(std::string text) {
  for (size_t open = text.find('%'); open != std::string::npos;) {
    const size_t close = text.find('%', open + 1);
    if (close == std::string::npos) break;
    const auto value = host::environmentVariable(text.substr(open + 1, close - open - 1));
    if (value) text.replace(open, close - open + 1, *value);
    open = value ? text.find('%', open + value->size()) : close;
  }
  return text;
}

class Extractor {
 public:
  Extractor(Settings& settings, Frontend& frontend) : settings_(settings), frontend_(frontend) {}

  int run(const std::vector<std::string>& words) {
    int exitCode = 0;
    try {
      exitCode = runSteps(words);
    } catch (const std::exception&) {
      const Error error = Error::current();
      const Failure failure = classify(error, failure_);
      exitCode = static_cast<int>(failure);
      log_.add("Failed with " + error.code + ": " + describe(error));
      removeTemporary();
      if (failure != Failure::Cancelled) frontend_.showFailure(describe(error));
    }
    log_.add("Exit code: " + std::to_string(exitCode));
    return exitCode;
  }

 private:
  int runSteps(const std::vector<std::string>& words) {
    load();
    failure_ = Failure::Usage;
    arguments_ = parseArguments(words);
    if (arguments_.log) log_.open(*arguments_.log);
    log_.add("Archive: " + host::ownPath() + ", " + std::to_string(request_.items.size()) + " entries");
    failure_ = Failure::AutoRun;
    const std::string setup = settings_.text("SetupExe");
    const std::string program = setup.empty() ? "" : markProgram(request_.items, setup);

    failure_ = Failure::Writing;
    const std::string directory = request_.directory = chooseDirectory();
    log_.add("Destination: " + directory);
    if (needsPassword(request_.items)) request_.password = choosePassword();
    if (settings_.flag("Debug")) {
      for (const jobs::UnzipItem& item : request_.items) log_.add("Would extract: " + item.item.path);
      removeTemporary();
      return 0;
    }
    std::optional<Cleanup> cleanup;
    if (settings_.flag("Cleanup") && !program.empty()) cleanup.emplace(directory, request_.items);
    const extract::Report report = extractAll();
    if (settings_.flag("ShowFin")) frontend_.showFinished();
    if (program.empty()) return 0;

    failure_ = Failure::AutoRun;
    const int exitCode = autoRun(directory, program, cleanup || settings_.flag("WaitForSetup"));
    if (cleanup) {
      temporary_.empty() ? cleanup->run(report) : removeTemporary();
      log_.add("Cleaned up");
    }
    return exitCode;
  }

  void load() {
    const std::string path = host::ownPath();
    const auto archive =
        zip::Archive::open(std::make_shared<os::FileAccess>(os::File::open(path)), path, control_);
    settings_ = withContext(path, {}, [&] { return Settings(*archive); });
    request_.items = itemsOf(archive);
  }

  std::string chooseDirectory() {
    const std::string fixed = expandVariables(settings_.text("UnzipDir"));
    if (!arguments_.directory && settings_.flag("AutoTemp")) temporary_ = host::createTemporaryDirectory();
    std::string proposed = host::absolutePath(
        arguments_.directory.value_or(!temporary_.empty() ? temporary_
                                      : !fixed.empty()    ? fixed
                                                       : expandVariables(settings_.text("DefaultDir", "."))));
    if (!settings_.flag("ShowMain")) return proposed;
    const bool mayChange = !arguments_.directory && temporary_.empty() && fixed.empty();
    const std::string chosen = frontend_.askDirectory(proposed, mayChange);
    return mayChange ? host::absolutePath(expandVariables(chosen)) : proposed;
  }

  // A run that was given a password never stops to ask for another.
  zip::Password choosePassword() {
    if (arguments_.password) {
      if (const auto password = tryPassword(request_.items, *arguments_.password)) return *password;
      fail(code::kWrongPassword, Texts(settings_).wrongPassword());
    }
    while (const auto typed = frontend_.askPassword()) {
      if (const auto password = tryPassword(request_.items, *typed)) return *password;
      log_.add("A wrong password was entered");
      frontend_.showWrongPassword();
    }
    fail(code::kPasswordRequired, "the files cannot be extracted without the password");
  }

  extract::Report extractAll() {
    if (settings_.flag("Verbose")) {
      std::vector<std::string> paths;
      paths.reserve(request_.items.size());
      for (const jobs::UnzipItem& item : request_.items) paths.push_back(item.item.path);
      const auto listener = [this, paths = std::move(paths)](const os::Event& event) {
        if (event.name == "Unzipped") log_.add("Extracted: " + paths[static_cast<size_t>(event.numbers[0])]);
      };
      control_.listen(listener, true, 0);
    }
    extract::Report report;
    frontend_.supervise(control_, [&] { report = jobs::unzip(std::move(request_), control_); });
    for (const extract::Remark& skipped : report.skipped)
      log_.add("Skipped: " + skipped.path + ": " + skipped.reason);
    for (const extract::Remark& warning : report.warnings)
      log_.add("Warning: " + warning.path + ": " + warning.reason);
    log_.add("Extracted " + std::to_string(report.files) + " files, " + std::to_string(report.bytes) +
             " bytes");
    return report;
  }

  int autoRun(const std::string& directory, const std::string& program, bool wait) {
    log_.add("Running: " + program);
    const std::string parameters = arguments_.autoRunParams.value_or(settings_.text("SetupParams"));
    return host::runProgram(host::absolutePath(directory + "/" + program), parameters, directory, wait);
  }

  void removeTemporary() {
    if (!temporary_.empty()) removeTree(temporary_);
  }

  Settings& settings_;
  Frontend& frontend_;
  Log log_;
  os::Control control_{os::Threads(0)};
  Arguments arguments_;
  jobs::UnzipRequest request_;
  std::string temporary_;
  Failure failure_ = Failure::Damaged;  // what a failure of the present step means
};

}  // namespace

int runExtractor(const std::vector<std::string>& words, Settings& settings, Frontend& frontend) {
  return Extractor(settings, frontend).run(words);
}

}  // namespace zipwright::sfx
