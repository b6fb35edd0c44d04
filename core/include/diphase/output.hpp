// Outputs: writers of result files. They see only cell means on the common mesh, never a scheme.
#pragma once

#include <diphase/batch.hpp>
#include <diphase/field_registry.hpp>
#include <diphase/mesh.hpp>
#include <diphase/plugin.hpp>
#include <diphase/result_folder.hpp>
#include <diphase/variables.hpp>

#include <span>
#include <string>

namespace diphase {

/// One scheme's solution at one time. It is valid only during the call that receives it.
struct Snapshot {
  ResultFolder& folder;
  const std::filesystem::path& scheme; ///< Its name, and that of the subfolder for its files.
  /// Of this snapshot and all the earlier ones, from before a restart too. The last may be written twice.
  std::span<const double> times;
  bool is_last;
  const Layout& fields;
  ConstBatch means; ///< Of `fields`, for each owned cell.
  const FieldRegistry& registry;
};

/// One object serves all the schemes of a run.
class Output : public Extensible {
public:
  static constexpr Kind kind = Kind::output;
  struct Context {
    const Mesh& mesh;
  };

  /// Whether it might write a file of this name for a scheme. A run does not start if that would replace a
  /// file that is not diphase's own.
  [[nodiscard]] virtual bool may_write(const std::string& file_name) const = 0;

  /// All ranks call it together. Throws RunError if a file cannot be written.
  virtual void write(const Snapshot& snapshot) = 0;
};

} // namespace diphase
