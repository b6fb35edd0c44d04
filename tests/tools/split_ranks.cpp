// Runs a case once on each half of the ranks, side by side, and prints the mass and the steps of each scheme.
// Usage: split_ranks CASE FIRST_END_TIME SECOND_END_TIME
#include "engine/session.hpp"

#include <mpi.h>

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm half = MPI_COMM_NULL;
  MPI_Comm_split(MPI_COMM_WORLD, rank % 2, rank, &half);
  try {
    diphase::Session session(diphase::read_case(argv[1]), {.communicator = MPI_Comm_c2f(half)});
    for (const auto& simulation : session.simulations()) {
      session.advance_to(simulation->name(), std::stod(argv[2 + rank % 2]));
      const auto scope = session.enter();
      const double mass = simulation->integrate_totals().values.front();
      if (diphase::ranks::mine() == 0) {
        fmt::print("{} on {} ranks: {} steps, mass {:.6f}\n", simulation->name(), diphase::ranks::count(),
                   simulation->steps(), mass);
      }
    }
  } catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
  MPI_Finalize();
}
