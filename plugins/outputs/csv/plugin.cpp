// The last state as a table: a row for each cell, with its centre and the mean of every field.
#include <diphase/output.hpp>

#include <fmt/format.h>

namespace diphase {
namespace {

/// Quotes a name as RFC 4180 asks, if it needs that.
std::string csv_text(const std::string& name) {
  if (name.find_first_of(",\"") == std::string::npos) {
    return name;
  }
  std::string quoted = "\"";
  for (const char letter : name) {
    quoted.append(letter == '"' ? 2 : 1, letter);
  }
  return quoted + '"';
}

class Csv final : public Output {
public:
  Csv(const Options& /*options*/, const Context& context) : mesh_(context.mesh) {}

  void write(const Snapshot& snapshot) override {
    if (snapshot.is_last) {
      write_file(snapshot.folder / "final.csv", [&](std::ostream& stream) { write_table(snapshot, stream); });
    }
  }

private:
  void write_table(const Snapshot& snapshot, std::ostream& stream) const {
    std::vector<std::string> header(axis_names.begin(), axis_names.begin() + mesh_.dimension());
    std::ranges::transform(snapshot.fields.component_names(), std::back_inserter(header), csv_text);
    stream << fmt::format("{}\n", fmt::join(header, ","));

    std::vector<double> row;
    for (Index cell = 0; cell < mesh_.cell_count(); ++cell) {
      const Point centre = mesh_.cell_centre(cell);
      row.assign(centre.components.begin(), centre.components.begin() + mesh_.dimension());
      for (int component = 0; component < snapshot.means.width(); ++component) {
        row.push_back(snapshot.means[component][cell]);
      }
      stream << fmt::format("{}\n", fmt::join(row, ","));
    }
  }

  const Mesh& mesh_;
};

std::vector<Plugin> plugins() {
  return {declare<Output, Csv>({.name = "csv", .summary = "final.csv, with the last state of every cell."})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
