#include "petsc.hpp"

#include <diphase/error.hpp>
#include <diphase/ranks.hpp>

#include <fmt/core.h>

namespace diphase::petsc {
namespace {

class Library {
public:
  Library() {
    PETSC_COMM_WORLD = MPI_Comm_f2c(ranks::communicator());
    check(PetscOptionsSetValue(nullptr, "-no_signal_handler", nullptr));
    check(PetscInitializeNoArguments());
  }
  Library(const Library&) = delete;
  Library& operator=(const Library&) = delete;
  ~Library() { PetscFinalize(); }
};

PetscErrorCode multiply(Mat matrix, Vec input, Vec output) {
  Map* map = nullptr;
  PetscCall(MatShellGetContext(matrix, static_cast<void*>(&map)));
  map->apply(input, output);
  return 0;
}

} // namespace

MPI_Comm world() {
  static const Library library;
  return MPI_Comm_f2c(ranks::communicator());
}

void check(PetscErrorCode code) {
  if (code != 0) {
    const char* text = "";
    PetscErrorMessage(code, &text, nullptr);
    throw RunError(
        fmt::format("PETSc failed: {}. Its own message is above.", text != nullptr ? text : "no reason"));
  }
}

void write(ConstBatch values, Vec vector) {
  double* array = nullptr;
  check(VecGetArrayWrite(vector, &array));
  copy(values, {array, values.size(), values.width(), values.size()});
  check(VecRestoreArrayWrite(vector, &array));
}

void read(Vec vector, Batch values) {
  const double* array = nullptr;
  check(VecGetArrayRead(vector, &array));
  copy({array, values.size(), values.width(), values.size()}, values);
  check(VecRestoreArrayRead(vector, &array));
}

void Map::apply(Vec input, Vec output) const {
  const double* from = nullptr;
  double* to = nullptr;
  VecGetArrayRead(input, &from);
  VecGetArrayWrite(output, &to);
  function({from, points, width, points}, {to, points, width, points});
  VecRestoreArrayWrite(output, &to);
  VecRestoreArrayRead(input, &from);
}

void Map::wrap(OwnedMat& matrix) {
  check(MatCreateShell(world(), points * width, points * width, PETSC_DETERMINE, PETSC_DETERMINE, this,
                       matrix.place()));
  check(MatShellSetOperation(matrix, MATOP_MULT, reinterpret_cast<void (*)()>(multiply)));
}

} // namespace diphase::petsc
