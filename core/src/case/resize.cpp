#include <diphase/driver/case.hpp>

#include <fmt/core.h>

#include <cmath>

namespace diphase {

Case resized(Case description, double factor) {
  if (factor == 1.0) {
    return description;
  }
  std::vector<Options::Entry> entries = description.mesh.options.entries();
  bool is_resized = false;
  for (Options::Entry& entry : entries) {
    if (!std::ranges::find(description.mesh.plugin->options, entry.name, &Option::name)->sets_resolution) {
      continue;
    }
    is_resized = true;
    if (auto* counts = std::get_if<std::vector<std::int64_t>>(&entry.value)) {
      for (std::int64_t& count : *counts) {
        count = std::max<std::int64_t>(std::llround(static_cast<double>(count) / factor), 1);
      }
    } else {
      std::get<double>(entry.value) *= factor;
    }
  }
  if (!is_resized) {
    throw InputError(description.mesh.where,
                     fmt::format("the mesh '{}' cannot be refined or coarsened. Use one that can.",
                                 description.mesh.plugin->name));
  }
  description.mesh.options = Options(std::move(entries), {}, description.mesh.options.where());
  description.compare.coarsening *= std::max(factor, 1.0);
  return description;
}

} // namespace diphase
