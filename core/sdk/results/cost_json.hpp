// The keys that a run's summary and a benchmark share.
#pragma once

#include "sdk/base/json.hpp"

#include <diphase/summary.hpp>

namespace diphase {

inline void add_cost(Json& entry, const Summary::SchemeResult& scheme) {
  entry.update({{"cells", scheme.cells},
                {"points", scheme.points},
                {"ghosts", scheme.ghosts},
                {"steps", scheme.steps},
                {"time", scheme.time},
                {"solve_seconds", scheme.solve_seconds},
                {"ns_per_cell_stage", scheme.ns_per_cell_stage},
                {"shares", Json::object()},
                {"fallbacks", scheme.fallbacks}});
  if (!scheme.iterations.empty()) {
    entry["iterations"] = scheme.iterations;
  }
  if (const auto& adaptation = scheme.adaptation) {
    entry["adaptation"] = {
        {"count", adaptation->count}, {"seconds", adaptation->seconds}, {"mean_cells", adaptation->mean_cells}};
  }
  for (const auto& [task, share] : scheme.shares) {
    entry["shares"][task] = share;
  }
}

inline void add_memory(Json& entry, const std::optional<MemoryUse>& memory, std::int64_t cells) {
  if (memory) {
    entry["bytes_per_cell"] = memory->held / static_cast<double>(cells);
    entry["peak_bytes_per_cell"] = memory->peak / static_cast<double>(cells);
  }
}

} // namespace diphase
