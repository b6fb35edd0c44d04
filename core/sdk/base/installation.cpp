#include <diphase/files.hpp>

#include <boost/dll/runtime_symbol_info.hpp>

namespace diphase {

std::filesystem::path installation() {
  static const auto folder =
      std::filesystem::canonical(boost::dll::this_line_location()).parent_path().parent_path();
  return folder;
}

std::filesystem::path shipped_data_folder() { return installation() / "share" / "diphase" / "configs"; }

} // namespace diphase
