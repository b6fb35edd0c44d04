// diphase plugins new
#include "commands.hpp"

#include <diphase/text.hpp>

#include <boost/algorithm/string/replace.hpp>
#include <spdlog/spdlog.h>

#include <fstream>
#include <map>

namespace diphase::app {
namespace {

namespace fs = std::filesystem;

/// It holds the files of every project, and a folder for each kind.
fs::path template_folder() { return shipped_data_folder().parent_path() / "templates"; }

void check_kind(const std::string& kind) {
  std::vector<std::string> kinds;
  for (const auto& entry : fs::directory_iterator(template_folder())) {
    if (entry.is_directory()) {
      kinds.push_back(entry.path().filename());
    }
  }
  std::ranges::sort(kinds);
  if (std::ranges::count(kinds, kind) == 0) {
    throw InputError(fmt::format("there is no template for the kind '{}'. {}", kind, suggestion(kind, kinds)));
  }
}

/// Where both folders have a file of one name, the kind's continues the other.
std::map<fs::path, std::string> project_files(const std::string& kind, const std::string& name) {
  std::map<fs::path, std::string> files;
  for (const fs::path& folder : {template_folder(), template_folder() / kind}) {
    for (const auto& entry : fs::directory_iterator(folder)) {
      if (entry.is_regular_file()) {
        std::ifstream stream(entry.path());
        files[entry.path().filename()].append(std::istreambuf_iterator<char>(stream), {});
      }
    }
  }
  for (auto& [file, text] : files) {
    boost::replace_all(text, "@NAME@", name);
    boost::replace_all(text, "@KIND@", kind);
    boost::replace_all(text, "@INSTALLATION@", installation().string());
  }
  return files;
}

} // namespace

Status new_plugin(const Arguments& arguments) {
  const std::string& name = arguments.plugin_name;
  check_kind(arguments.plugin_kind);
  if (!is_plugin_name(name)) {
    throw InputError(fmt::format("'{}' cannot be a plugin's name. Use {}, as in my-gas.", name, plugin_name_rule));
  }
  if (fs::exists(shipped_plugin_folder() / (name + ".so"))) {
    throw InputError(
        fmt::format("diphase ships a plugin called '{0}'. Choose another name, such as my-{0}.", name));
  }
  const auto files = project_files(arguments.plugin_kind, name);
  ranks::on_first([&] {
    std::error_code error;
    if (!fs::create_directory(name, error)) {
      throw InputError(fmt::format("cannot create ./{}: {}. Choose another name or folder.", name,
                                   error ? error.message() : "it exists"));
    }
    for (const auto& [file, text] : files) {
      if (!(std::ofstream(name / file) << text << std::flush)) {
        throw RunError(fmt::format("cannot write {}. Check the free space.", (name / file).string()));
      }
    }
  });
  print_result(fmt::format("The {1} '{0}' is in ./{0}. Next:\n\n"
                           "  cmake -S {0} -B {0}/build && cmake --build {0}/build\n"
                           "  diphase plugins test {0}/build/{0}.so\n"
                           "  diphase run {0}/case.toml\n",
                           name, arguments.plugin_kind));
  return Status::success;
}

} // namespace diphase::app
