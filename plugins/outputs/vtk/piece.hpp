// One rank's cells and their values, as a .vtu file.
#pragma once

#include <diphase/output.hpp>

#include <vtkNew.h>
#include <vtkUnstructuredGrid.h>

namespace diphase {

struct CellArray {
  std::string name;
  ConstBatch values;
  int components; ///< VTK takes an array for a vector only if it has three.
};

/// The fields, and then the scheme's diagnostics.
[[nodiscard]] std::vector<CellArray> cell_arrays(const Snapshot& snapshot);

class VtkPiece {
public:
  explicit VtkPiece(const Elements& elements);

  [[nodiscard]] std::string encode(double time, const std::vector<CellArray>& arrays) const;

private:
  vtkNew<vtkUnstructuredGrid> cells_;
};

} // namespace diphase
