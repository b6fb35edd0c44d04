// Finds plugins by name, and loads no more libraries than it must.
#pragma once

#include <diphase/plugin.hpp>

#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace diphase {

/// The folder of the shipped plugins, and that of the shipped cases and materials.
[[nodiscard]] std::filesystem::path shipped_plugin_folder();
[[nodiscard]] std::filesystem::path shipped_data_folder();

class Catalogue {
public:
  /// Searches `places`, then the installation. Each is a folder or a single library.
  /// Throws InputError if one does not exist, or is a file but no plugin library.
  explicit Catalogue(const std::vector<std::filesystem::path>& places = {});

  /// Looks in a library called NAME.so or libNAME.so first, and in all the others only if that fails.
  /// Throws InputError, which points at `where` and suggests the nearest name.
  [[nodiscard]] std::shared_ptr<const Plugin> find(Kind kind, const std::string& name, const Location& where);

  /// Loads every library. The result is sorted by kind and name, and leaves out those that earlier ones hide.
  [[nodiscard]] std::vector<std::shared_ptr<const Plugin>> all();

  /// What is wrong with each library that was tried and could not be loaded.
  [[nodiscard]] std::vector<std::string> problems() const;

private:
  struct Library {
    std::vector<std::shared_ptr<const Plugin>> plugins;
    std::string problem;
  };
  const Library& open(const std::filesystem::path& file);

  std::vector<std::filesystem::path> files_; ///< In the order of the search.
  std::size_t named_files_ = 0;              ///< The leading ones, which were given one by one.
  std::map<std::filesystem::path, Library> opened_;
};

} // namespace diphase
