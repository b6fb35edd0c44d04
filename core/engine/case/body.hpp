// The body in which one scheme of a case runs. [mesh] gives it, or a source that says the same.
#pragma once

#include "case.hpp"

#include <diphase/mesh.hpp>

namespace diphase {

struct Body {
  Geometry geometry;
  std::vector<Choice> sources; ///< Those of the scheme, but for one that the geometry replaces.
  /// Whether a source stands for the body instead, since the scheme takes no weights. The mesh is then plane.
  bool is_split = false;
};

/// Throws InputError.
[[nodiscard]] Body find_body(const Case& description, const Case::SchemeEntry& entry, const Mesh& mesh);

} // namespace diphase
