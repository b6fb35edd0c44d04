// The little of HDF5 that checkpoints need: texts, and checksummed tables of doubles.
#pragma once

#include <diphase/batch.hpp>

#include <cstdint>
#include <filesystem>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

namespace diphase {

/// Names are paths within the file. Every call throws Hdf5Error with the library's reason.
class Hdf5File {
public:
  enum class Mode : std::uint8_t { create, read };

  Hdf5File(const std::filesystem::path& path, Mode mode);
  Hdf5File(const Hdf5File&) = delete;
  Hdf5File& operator=(const Hdf5File&) = delete;
  ~Hdf5File();

  /// Returns once all is on the disk.
  void close();

  void write_text(const std::string& name, const std::string& text) const;
  [[nodiscard]] std::string read_text(const std::string& name) const;

  void write_numbers(const std::string& name, std::span<const double> numbers) const;
  [[nodiscard]] std::vector<double> read_numbers(const std::string& name) const;

  /// The names in a group, if there is one.
  [[nodiscard]] std::vector<std::string> list(const std::string& group) const;

  /// A table has a row for each component.
  void create_table(const std::string& name, int width, GlobalId points) const;
  void write_block(const std::string& name, GlobalId first, ConstBatch block) const;
  void read_block(const std::string& name, GlobalId first, Batch block) const;

private:
  std::filesystem::path path_;
  std::int64_t file_;
};

class Hdf5Error : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

} // namespace diphase
