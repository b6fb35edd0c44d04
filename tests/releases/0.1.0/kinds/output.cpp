// The last state as a table: a row for each cell, with its centre and the mean of every field.
#include <diphase/output.hpp>
#include <diphase/text.hpp>

namespace diphase {
namespace {

constexpr const char* table_name = "frozen.csv";

class Csv final : public Output {
public:
  [[nodiscard]] bool may_write(const std::string& file_name) const override { return file_name == table_name; }

  void write(const Snapshot& snapshot) override {
    if (snapshot.is_last) {
      snapshot.folder.write(snapshot.scheme / table_name,
                            [&](std::ostream& stream) { write_table(snapshot, stream); });
    }
  }

private:
  static void write_table(const Snapshot& snapshot, std::ostream& stream) {
    const int dimension = snapshot.mesh.dimension();
    std::vector<std::string> header(axis_names.begin(), axis_names.begin() + dimension);
    std::ranges::copy(snapshot.fields.component_names(), std::back_inserter(header));
    stream << csv_line(header);

    Buffer table(snapshot.mesh.cell_count(), dimension + snapshot.means.width());
    copy(snapshot.means, table.view().components(dimension, snapshot.means.width()));
    std::vector<GlobalId> ids(table.size());
    for (Index cell = 0; cell < table.size(); ++cell) {
      ids[cell] = snapshot.mesh.cell_id(cell);
      set_point(table.view().components(0, dimension), cell, snapshot.mesh.cell_centre(cell));
    }
    std::vector<double> row(table.width());
    gather_in_order(ids, table, [&](GlobalId /*first*/, ConstBatch block) {
      for (Index cell = 0; cell < block.size(); ++cell) {
        copy_point(block, cell, {row.data(), 1, block.width(), 1}, 0);
        stream << csv_line(row);
      }
    });
  }
};

std::vector<Plugin> plugins() {
  return {
      declare<Output, Csv>({.name = "frozen-output", .summary = "frozen.csv, with the last state of every cell."})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
