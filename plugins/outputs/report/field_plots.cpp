#include "field_plots.hpp"

#include "raster.hpp"

#include <fmt/core.h>

namespace diphase {
namespace {

/// At three bytes each, this keeps a page under 5 MB.
constexpr double most_map_values = 1.3e6;
constexpr std::size_t most_markers = 1000;

/// One component, as each scheme and the reference have it.
struct Plotted {
  struct Source {
    std::string name;
    const double* values;
    bool is_reference;
  };
  std::string name;
  std::string label;
  std::vector<Source> sources{};
  std::optional<LinePlot::Series> table{}; ///< A reference that is a table.
};

void add_reference(Plotted& plotted, const ReferenceSolution& reference) {
  const auto found = std::ranges::find(reference.fields, plotted.name);
  if (found == reference.fields.end()) {
    return;
  }
  const double* values = reference.values[static_cast<int>(found - reference.fields.begin())];
  if (reference.points.empty()) {
    plotted.sources.push_back({reference.name, values, true});
    return;
  }
  LinePlot::Series series{reference.name, {}, {}, true, false, true};
  for (std::size_t k = 0; k < reference.points.size(); k += reference.points.size() / most_markers + 1) {
    series.x.push_back(reference.points[k][0]);
    series.y.push_back(values[k]);
  }
  plotted.table = series;
}

std::vector<Plotted> plotted_components(const RunResults& results, const std::vector<std::string>& fields) {
  const Layout& layout = results.schemes.front().variables.fields;
  std::vector<Plotted> all;
  for (const std::string& field : fields) {
    for (const int component : layout.components_of(field)) {
      const std::string& name = layout.component_names()[component];
      const std::string& unit = layout.quantity_of(component).unit;
      Plotted& plotted = all.emplace_back(Plotted{name, unit.empty() ? name : fmt::format("{} ({})", name, unit)});
      for (std::size_t k = 0; k < results.schemes.size(); ++k) {
        for (const int own : results.schemes[k].variables.fields.components_of(name)) {
          plotted.sources.push_back({results.summary.schemes[k].name, results.schemes[k].means[own], false});
        }
      }
      if (const ReferenceSolution* reference = results.schemes.front().reference) {
        add_reference(plotted, *reference);
      }
    }
  }
  return all;
}

Plotted limiter_activity(const RunResults& results) {
  Plotted plotted{"where the limiter acted", "limiter activity"};
  for (std::size_t k = 0; k < results.schemes.size(); ++k) {
    if (!results.schemes[k].limiter_activity.empty()) {
      plotted.sources.push_back(
          {results.summary.schemes[k].name, results.schemes[k].limiter_activity.data(), false});
    }
  }
  return plotted;
}

LinePlot profile_of(const Mesh& mesh, const Plotted& plotted, bool shows_differences) {
  const std::vector<double> x = along_line(mesh, [&](Index cell) { return mesh.cell_centre(cell)[0]; });
  LinePlot plot{plotted.name, {"x (m)"}, {plotted.label}, {}, shows_differences};
  for (const Plotted::Source& source : plotted.sources) {
    plot.series.push_back(
        {source.name, x, along_line(mesh, [&](Index cell) { return source.values[cell]; }), source.is_reference});
  }
  if (plotted.table) {
    plot.series.push_back(*plotted.table);
  }
  return plot;
}

void add_maps(Page& page, const Mesh& mesh, const std::vector<Plotted>& fields, const Plotted& limiter) {
  const auto planes = mesh.dimension() == 2 ? std::vector<std::array<int, 2>>{{0, 1}}
                                            : std::vector<std::array<int, 2>>{{0, 1}, {0, 2}, {1, 2}};
  std::size_t layers = limiter.sources.size();
  for (const Plotted& field : fields) {
    layers += field.sources.size();
  }
  std::vector<Raster> rasters;
  rasters.reserve(planes.size());
  for (const auto& axes : planes) {
    rasters.emplace_back(mesh, axes,
                         most_map_values / static_cast<double>(std::max<std::size_t>(layers, 1) * planes.size()));
  }

  std::vector<MapPlot> maps;
  std::vector<LinePlot> profiles;
  const auto add = [&](const Plotted& plotted, bool is_field) {
    for (const Raster& raster : rasters) {
      MapPlot& map = maps.emplace_back(raster.frame(plotted.name, plotted.label));
      map.shows_differences = is_field;
      LinePlot profile{plotted.name + " along the middle", {"x (m)"}, {plotted.label}, {}, true};
      for (const Plotted::Source& source : plotted.sources) {
        map.layers.push_back({source.name, raster.sample(source.values)});
        profile.series.push_back(raster.middle_row(map.layers.back()));
        profile.series.back().is_reference = source.is_reference;
      }
      if (is_field && &raster == rasters.data()) {
        profiles.push_back(std::move(profile));
      }
    }
  };
  for (const Plotted& field : fields) {
    add(field, true);
  }
  if (!limiter.sources.empty()) {
    add(limiter, false);
  }
  page.plots(maps);
  page.plots(profiles);
}

} // namespace

void add_field_plots(Page& page, const Mesh& mesh, const RunResults& results,
                     const std::vector<std::string>& fields) {
  const std::vector<Plotted> components = plotted_components(results, fields);
  const Plotted limiter = limiter_activity(results);
  if (mesh.dimension() > 1) {
    add_maps(page, mesh, components, limiter);
    return;
  }
  std::vector<LinePlot> plots;
  plots.reserve(components.size() + 1);
  for (const Plotted& plotted : components) {
    plots.push_back(profile_of(mesh, plotted, true));
  }
  if (!limiter.sources.empty()) {
    plots.push_back(profile_of(mesh, limiter, false));
  }
  page.plots(plots);
}

} // namespace diphase
