#include <diphase/output.hpp>

#include <fmt/core.h>

#include <cerrno>
#include <fstream>
#include <system_error>

namespace diphase {

void write_file(const std::filesystem::path& path, const std::function<void(std::ostream&)>& content) {
  const std::filesystem::path partial = path.string() + ".partial";
  errno = 0;
  std::ofstream stream(partial, std::ios::binary);
  if (stream) {
    content(stream);
    stream.close();
  }
  std::error_code error;
  if (stream) {
    std::filesystem::rename(partial, path, error);
  } else {
    error.assign(errno != 0 ? errno : EIO, std::generic_category());
  }
  if (error) {
    std::error_code ignored;
    std::filesystem::remove(partial, ignored);
    throw RunError(fmt::format("cannot write {}: {}. Check the folder's permissions and free space.", path.string(),
                               error.message()));
  }
}

} // namespace diphase
