#include <diphase/parallel.hpp>

#include <mpi.h>

#include <cstdlib>

namespace diphase::ranks {
namespace {

/// Starts MPI on first use, and only under a launcher: a lone process saves the start-up time.
class World {
public:
  World() {
    int running = 0;
    MPI_Initialized(&running);
    started_here_ = running == 0 && was_launched();
    if (started_here_) {
      MPI_Init(nullptr, nullptr);
    }
    if (running != 0 || started_here_) {
      MPI_Comm_size(MPI_COMM_WORLD, &count);
      MPI_Comm_rank(MPI_COMM_WORLD, &mine);
    }
  }
  World(const World&) = delete;
  World& operator=(const World&) = delete;
  ~World() {
    if (started_here_) {
      MPI_Finalize();
    }
  }

  int count = 1;
  int mine = 0;

private:
  static bool was_launched() {
    return std::ranges::any_of(std::array{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_SIZE"},
                               [](const char* name) { return std::getenv(name) != nullptr; });
  }

  bool started_here_ = false;
};

const World& world() {
  static const World instance;
  return instance;
}

double reduce(double value, MPI_Op operation) {
  if (count() > 1) {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, operation, MPI_COMM_WORLD);
  }
  return value;
}

} // namespace

int count() { return world().count; }
int mine() { return world().mine; }
double min(double value) { return reduce(value, MPI_MIN); }
double max(double value) { return reduce(value, MPI_MAX); }
double sum(double value) { return reduce(value, MPI_SUM); }
bool any(bool value) { return max(value ? 1.0 : 0.0) > 0.0; }

} // namespace diphase::ranks
