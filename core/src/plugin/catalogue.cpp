#include "library.hpp"

#include <diphase/driver/catalogue.hpp>
#include <diphase/text.hpp>

#include <fmt/core.h>

#include <algorithm>

namespace diphase {
namespace fs = std::filesystem;
namespace {

std::vector<fs::path> libraries_in(const fs::path& folder) {
  std::error_code error;
  std::vector<fs::path> files;
  for (const auto& entry : fs::directory_iterator(folder, error)) {
    if (entry.path().extension() == ".so") {
      files.push_back(entry.path());
    }
  }
  if (error) {
    throw InputError(Location{folder.string()},
                     fmt::format("cannot search this plugin path: {}. Give a folder of plugins, or one library.",
                                 error.message()));
  }
  std::ranges::sort(files);
  return files;
}

} // namespace

Catalogue::Catalogue(const std::vector<fs::path>& places) {
  std::vector<fs::path> folders;
  for (const fs::path& place : places) {
    if (!fs::is_regular_file(place)) {
      folders.push_back(place);
    } else if (const Library& library = open(place); library.problem.empty()) {
      files_.push_back(place);
    } else {
      throw InputError(library.problem);
    }
  }
  named_files_ = files_.size();
  folders.push_back(shipped_plugin_folder());
  for (const fs::path& folder : folders) {
    std::ranges::copy(libraries_in(folder), std::back_inserter(files_));
  }
}

const Catalogue::Library& Catalogue::open(const fs::path& file) {
  // The members of a family are links to one library.
  const auto [entry, is_new] = opened_.try_emplace(fs::weakly_canonical(file));
  if (is_new) {
    try {
      entry->second.plugins = load_library(file);
    } catch (const InputError& error) {
      entry->second.problem = error.what();
    }
  }
  return entry->second;
}

std::shared_ptr<const Plugin> Catalogue::find(Kind kind, const std::string& name, const Location& where) {
  const auto matches = [&](const auto& plugin) { return plugin->kind == kind && plugin->name == name; };
  for (std::size_t place = 0; place < files_.size(); ++place) {
    const std::string stem = files_[place].stem().string();
    if (place >= named_files_ && stem != name && stem != "lib" + name) {
      continue;
    }
    const Library& library = open(files_[place]);
    if (!library.problem.empty()) {
      throw InputError(where, fmt::format("cannot load the {} '{}'. {}", name_of(kind), name, library.problem));
    }
    if (const auto found = std::ranges::find_if(library.plugins, matches); found != library.plugins.end()) {
      return *found;
    }
  }

  std::vector<std::string> names;
  std::string message = fmt::format("there is no {} '{}'", name_of(kind), name);
  for (const auto& plugin : all()) {
    if (matches(plugin)) {
      return plugin;
    }
    if (plugin->kind == kind) {
      names.push_back(plugin->name);
    } else if (plugin->name == name) {
      message += fmt::format(", only the {} of that name", name_of(plugin->kind));
    }
  }
  message += ". " + suggestion(name, names) + " For a plugin of your own, give its folder with --plugin-path.";
  for (const std::string& problem : problems()) {
    message += "\n  Passed over " + problem;
  }
  throw InputError(where, message);
}

std::vector<std::shared_ptr<const Plugin>> Catalogue::all() {
  std::map<std::pair<Kind, std::string>, std::shared_ptr<const Plugin>> first_of_name;
  for (const fs::path& file : files_) {
    for (const auto& plugin : open(file).plugins) {
      first_of_name.try_emplace({plugin->kind, plugin->name}, plugin);
    }
  }
  std::vector<std::shared_ptr<const Plugin>> plugins;
  plugins.reserve(first_of_name.size());
  for (const auto& [key, plugin] : first_of_name) {
    plugins.push_back(plugin);
  }
  return plugins;
}

std::vector<std::string> Catalogue::problems() const {
  std::vector<std::string> problems;
  for (const auto& [file, library] : opened_) {
    if (!library.problem.empty()) {
      problems.push_back(library.problem);
    }
  }
  return problems;
}

} // namespace diphase
