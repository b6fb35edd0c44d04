#include "richardson.hpp"

#include "sdk/mesh/locate.hpp"
#include "workflows/compare/norms.hpp"

namespace diphase {

Buffer restrict_to(const Mesh& coarse, const Mesh& fine, ConstBatch fields) {
  const int width = fields.width();
  Buffer sums(coarse.cell_count(), width + 1);
  // One rank's cells at a time, so that no rank holds the whole fine mesh.
  for (int sender = 0; sender < ranks::count(); ++sender) {
    std::vector<Point> centres;
    std::vector<double> values;
    for (Index cell = 0; cell < fine.cell_count() && sender == ranks::mine(); ++cell) {
      centres.push_back(fine.cell_centre(cell));
      for (int component = 0; component <= width; ++component) {
        values.push_back(fine.body_volume(cell) * (component < width ? fields[component][cell] : 1.0));
      }
    }
    const std::vector<Located> homes = locate_points(coarse, ranks::broadcast(centres, sender));
    values = ranks::broadcast(values, sender);
    for (std::size_t k = 0; k < homes.size(); ++k) {
      for (int component = 0; component <= width && homes[k].cell != no_index; ++component) {
        sums[component][homes[k].cell] += values[k * (width + 1) + component];
      }
    }
  }
  for (int component = 0; component < width; ++component) {
    std::transform(sums[component], sums[component] + sums.size(), sums[width], sums[component], std::divides{});
  }
  return sums;
}

Convergence::FieldStudy extrapolate(const std::string& field, const Mesh& mesh,
                                    const std::vector<const double*>& levels, const double* natural_scale) {
  constexpr double unknown = std::numeric_limits<double>::quiet_NaN();
  const std::size_t last = levels.size() - 1;
  // The L1 norm of a combination of levels, over the range of the finest.
  const auto norm_of = [&](const std::function<double(Index)>& change) {
    NormBuilder norms;
    for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
      // A cell of an unstructured mesh may hold no finer centre.
      if (const double value = levels[last][cell] + change(cell); !std::isnan(value)) {
        norms.add(levels[last][cell], value, mesh.body_volume(cell), natural_scale[cell], Point::zero);
      }
    }
    return norms.finish().l1;
  };
  const auto step_to = [&](std::size_t level) {
    return norm_of([&](Index cell) { return levels[level][cell] - levels[level - 1][cell]; });
  };

  Convergence::FieldStudy study{field, std::vector(levels.size(), unknown), std::vector(levels.size(), unknown),
                                unknown};
  for (std::size_t level = 2; level <= last; ++level) {
    study.orders[level] = std::log2(step_to(level - 1) / step_to(level));
  }
  if (study.orders[last] > 0.0) {
    const double share = 1.0 / (std::exp2(study.orders[last]) - 1.0);
    for (std::size_t level = 0; level <= last; ++level) {
      study.errors[level] = norm_of([&](Index cell) {
        return levels[level][cell] - levels[last][cell] - share * (levels[last][cell] - levels[last - 1][cell]);
      });
    }
    // Roache's factor of safety for an order that was observed.
    study.index = 1.25 * study.errors[last];
  }
  return study;
}

} // namespace diphase
