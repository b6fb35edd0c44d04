// Outputs: writers of result files. They see only cell means on the common mesh, never a scheme.
#pragma once

#include <diphase/batch.hpp>
#include <diphase/field_registry.hpp>
#include <diphase/mesh.hpp>
#include <diphase/plugin.hpp>
#include <diphase/variables.hpp>

#include <filesystem>
#include <functional>
#include <ostream>
#include <string>

namespace diphase {

/// One scheme's solution at one time. It is valid only during the call that receives it.
struct Snapshot {
  const std::string& scheme;
  const std::filesystem::path& folder; ///< Where this scheme's files belong. It exists.
  double time;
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

  /// Throws RunError if a file cannot be written.
  virtual void write(const Snapshot& snapshot) = 0;
};

/// Writes a file whole or not at all, so that a failure leaves an earlier one intact. Throws RunError.
void write_file(const std::filesystem::path& path, const std::function<void(std::ostream&)>& content);

} // namespace diphase
