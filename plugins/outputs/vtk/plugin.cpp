// A time series for ParaView or VisIt: a .vtu file for each output time, and solution.pvd to list them.
#include <diphase/output.hpp>

#include <fmt/core.h>
#include <vtkCellData.h>
#include <vtkCellType.h>
#include <vtkDoubleArray.h>
#include <vtkFieldData.h>
#include <vtkNew.h>
#include <vtkPoints.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLUnstructuredGridWriter.h>

#include <map>

namespace diphase {
namespace {

int vtk_type(Shape shape) {
  constexpr std::array types{VTK_LINE, VTK_TRIANGLE, VTK_QUAD};
  return types.at(static_cast<std::size_t>(shape));
}

void add_cells(const Elements& elements, vtkUnstructuredGrid& grid) {
  vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  std::vector<vtkIdType> numbers(elements.vertices.size(), -1);
  std::vector<vtkIdType> corners;
  grid.AllocateEstimate(elements.cells.owned(), max_corners);
  for (Index cell = 0; cell < elements.cells.owned(); ++cell) {
    corners.clear();
    for (const Index vertex : elements.cell_vertices[cell]) {
      if (numbers[vertex] < 0) {
        numbers[vertex] = points->InsertNextPoint(elements.positions[vertex].components.data());
      }
      corners.push_back(numbers[vertex]);
    }
    grid.InsertNextCell(vtk_type(elements.shapes[cell]), std::ssize(corners), corners.data());
  }
  grid.SetPoints(points);
}

/// VTK takes an array for a vector only if it has three components.
void add_array(const std::string& name, ConstBatch values, bool is_vector, vtkFieldData& data) {
  vtkNew<vtkDoubleArray> array;
  array->SetName(name.c_str());
  array->SetNumberOfComponents(is_vector ? max_dimension : 1);
  array->SetNumberOfTuples(values.size());
  array->FillValue(0.0);
  for (int component = 0; component < values.width(); ++component) {
    for (Index cell = 0; cell < values.size(); ++cell) {
      array->SetTypedComponent(cell, component, values[component][cell]);
    }
  }
  data.AddArray(array);
}

class Vtk final : public Output {
public:
  Vtk(const Options& /*options*/, const Context& context) : mesh_(context.mesh) {}

  void write(const Snapshot& snapshot) override {
    std::vector<double>& times = times_[snapshot.scheme];
    // A run that fails in its first step after an output has nothing new to show.
    if (!times.empty() && times.back() == snapshot.time) {
      return;
    }
    write_grid(snapshot, file_name(times.size()));
    times.push_back(snapshot.time);
    write_file(snapshot.folder / "solution.pvd", [&](std::ostream& stream) { write_index(times, stream); });
  }

private:
  static std::string file_name(std::size_t number) { return fmt::format("solution-{:04}.vtu", number); }

  void write_grid(const Snapshot& snapshot, const std::string& name) {
    if (cells_->GetNumberOfCells() == 0) {
      add_cells(mesh_.elements(), *cells_);
    }
    vtkNew<vtkUnstructuredGrid> grid;
    grid->CopyStructure(cells_);
    add_array("TimeValue", {&snapshot.time, 1, 1, 1}, false, *grid->GetFieldData());
    for (const auto& field : snapshot.fields) {
      add_array(field.name, snapshot.means.components(field.first, field.width), field.is_vector,
                *grid->GetCellData());
    }
    for (const auto& field : snapshot.registry.fields()) {
      if (field.role == FieldRegistry::Role::diagnostic) {
        add_array(field.name, field.values.view().slice(0, mesh_.cell_count()), false, *grid->GetCellData());
      }
    }

    vtkNew<vtkXMLUnstructuredGridWriter> writer;
    writer->SetInputData(grid);
    writer->SetHeaderTypeToUInt64();
    writer->SetCompressionLevel(1);
    writer->WriteToOutputStringOn();
    if (writer->Write() == 0) {
      throw RunError(fmt::format("VTK could not encode {}. Run with another of [output] formats.", name));
    }
    write_file(snapshot.folder / name, [&](std::ostream& stream) { stream << writer->GetOutputString(); });
  }

  /// The format is ParaView's, and VTK has no writer for it.
  static void write_index(const std::vector<double>& times, std::ostream& stream) {
    stream << "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n  <Collection>\n";
    for (std::size_t number = 0; number < times.size(); ++number) {
      stream << fmt::format("    <DataSet timestep=\"{}\" file=\"{}\"/>\n", times[number], file_name(number));
    }
    stream << "  </Collection>\n</VTKFile>\n";
  }

  const Mesh& mesh_;
  vtkNew<vtkUnstructuredGrid> cells_;
  std::map<std::string, std::vector<double>> times_;
};

std::vector<Plugin> plugins() {
  return {
      declare<Output, Vtk>({.name = "vtk", .summary = "solution.pvd and its .vtu files, for ParaView or VisIt."})};
}

} // namespace
} // namespace diphase

DIPHASE_EXPORT(diphase::plugins)
