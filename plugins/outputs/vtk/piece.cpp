#include "piece.hpp"

#include <diphase/page.hpp>

#include <vtkCellData.h>
#include <vtkCellType.h>
#include <vtkDoubleArray.h>
#include <vtkFieldData.h>
#include <vtkPoints.h>
#include <vtkXMLUnstructuredGridWriter.h>

namespace diphase {
namespace {

int vtk_type(Shape shape) {
  constexpr std::array types{VTK_LINE, VTK_TRIANGLE, VTK_QUAD, VTK_TETRA, VTK_HEXAHEDRON, VTK_WEDGE, VTK_PYRAMID};
  return types.at(static_cast<std::size_t>(shape));
}

void add_array(const CellArray& source, vtkFieldData& data) {
  vtkNew<vtkDoubleArray> array;
  // VTK writes the name into its XML as it is.
  array->SetName(escape_markup(source.name).c_str());
  array->SetNumberOfComponents(source.components);
  array->SetNumberOfTuples(source.values.size());
  array->FillValue(0.0);
  for (int component = 0; component < source.values.width(); ++component) {
    for (Index cell = 0; cell < source.values.size(); ++cell) {
      array->SetTypedComponent(cell, component, source.values[component][cell]);
    }
  }
  data.AddArray(array);
}

} // namespace

std::vector<CellArray> cell_arrays(const Snapshot& snapshot) {
  std::vector<CellArray> arrays;
  for (const auto& field : snapshot.fields) {
    arrays.push_back(
        {field.name, snapshot.means.components(field.first, field.width), field.is_vector ? max_dimension : 1});
  }
  for (const auto& field : snapshot.registry.fields()) {
    if (!field.is_state()) {
      arrays.push_back({field.name, field.values.view().slice(0, snapshot.means.size()), 1});
    }
  }
  return arrays;
}

VtkPiece::VtkPiece(const Elements& elements) {
  vtkNew<vtkPoints> points;
  points->SetDataTypeToDouble();
  std::vector<vtkIdType> numbers(elements.vertices.size(), -1);
  std::vector<vtkIdType> corners;
  cells_->AllocateEstimate(elements.cells.owned(), traits_of(elements.shapes.front()).corners);
  for (Index cell = 0; cell < elements.cells.owned(); ++cell) {
    corners.clear();
    for (const Index vertex : elements.cell_vertices[cell]) {
      if (numbers[vertex] < 0) {
        numbers[vertex] = points->InsertNextPoint(elements.positions[vertex].components.data());
      }
      corners.push_back(numbers[vertex]);
    }
    if (elements.shapes[cell] == Shape::prism) {
      // A wedge's triangles run the other way round.
      std::swap(corners[1], corners[2]);
      std::swap(corners[4], corners[5]);
    }
    cells_->InsertNextCell(vtk_type(elements.shapes[cell]), std::ssize(corners), corners.data());
  }
  cells_->SetPoints(points);
}

std::string VtkPiece::encode(double time, const std::vector<CellArray>& arrays) const {
  vtkNew<vtkUnstructuredGrid> grid;
  grid->CopyStructure(cells_);
  add_array({"TimeValue", {&time, 1, 1, 1}, 1}, *grid->GetFieldData());
  for (const CellArray& array : arrays) {
    add_array(array, *grid->GetCellData());
  }
  vtkNew<vtkXMLUnstructuredGridWriter> writer;
  writer->SetInputData(grid);
  writer->SetHeaderTypeToUInt64();
  writer->SetCompressionLevel(1);
  writer->WriteToOutputStringOn();
  if (writer->Write() == 0) {
    throw RunError("VTK could not encode the solution. Run with another of [output] formats.");
  }
  return writer->GetOutputString();
}

} // namespace diphase
