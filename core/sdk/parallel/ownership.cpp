#include <diphase/ownership.hpp>
#include <diphase/simd/point_table.hpp>

#include <mpi.h>

#include <map>
#include <stdexcept>
#include <unordered_map>

namespace diphase {
namespace {

struct Address {
  int rank;
  Index index;
};

struct Listing {
  GlobalId id;
  GlobalId index;
};

/// Finds the original of each ghost. Rank `id % count` keeps the directory for an id.
std::vector<Address> find_originals(std::span<const GlobalId> owned, std::span<const GlobalId> ghosts) {
  const int count = ranks::count();
  std::vector<std::vector<GlobalId>> questions(count);
  for (const GlobalId id : ghosts) {
    questions[id % count].push_back(id);
  }
  questions = ranks::exchange(questions);
  std::unordered_map<GlobalId, Address> directory;
  for (const auto& ids : questions) {
    for (const GlobalId id : ids) {
      directory[id] = {-1, no_index};
    }
  }

  std::vector<std::vector<Listing>> listings(count);
  for (Index index = 0; index < std::ssize(owned); ++index) {
    listings[owned[index] % count].push_back({owned[index], index});
  }
  listings = ranks::exchange(listings);
  for (int rank = 0; rank < count; ++rank) {
    for (const auto& [id, index] : listings[rank]) {
      if (const auto asked = directory.find(id); asked != directory.end()) {
        asked->second = {rank, static_cast<Index>(index)};
      }
    }
  }

  std::vector<std::vector<Address>> answers(count);
  for (int rank = 0; rank < count; ++rank) {
    for (const GlobalId id : questions[rank]) {
      answers[rank].push_back(directory.at(id));
    }
  }
  answers = ranks::exchange(answers);
  std::vector<std::size_t> next(count, 0);
  std::vector<Address> originals;
  for (const GlobalId id : ghosts) {
    originals.push_back(answers[id % count][next[id % count]++]);
    if (originals.back().rank < 0) {
      throw std::logic_error("a ghost of the mesh has no original");
    }
  }
  return originals;
}

} // namespace

class Ownership::Halo {
public:
  Halo(std::span<const GlobalId> ids, Index owned) {
    const std::vector<Address> originals = find_originals(ids.first(owned), ids.subspan(owned));
    std::vector<std::vector<Index>> wanted(ranks::count());
    for (Index k = 0; k < std::ssize(originals); ++k) {
      wanted[originals[k].rank].push_back(originals[k].index);
      neighbours_[originals[k].rank].ghosts.push_back(owned + k);
    }
    wanted = ranks::exchange(wanted);
    for (int rank = 0; rank < ranks::count(); ++rank) {
      if (!wanted[rank].empty()) {
        neighbours_[rank].originals = std::move(wanted[rank]);
      }
    }
  }

  /// `get(component, original)` reads a value, and `set(component, ghost, value)` writes one.
  template <class Get, class Set>
  void update(int width, const Get& get, const Set& set, const std::function<void()>& meanwhile) {
    constexpr int tag = 1;
    for (auto& [rank, neighbour] : neighbours_) {
      neighbour.outgoing.clear();
      for (int component = 0; component < width; ++component) {
        for (const Index original : neighbour.originals) {
          neighbour.outgoing.push_back(get(component, original));
        }
      }
      if (rank == ranks::mine()) {
        std::swap(neighbour.incoming, neighbour.outgoing);
        continue;
      }
      neighbour.incoming.resize(width * neighbour.ghosts.size());
      MPI_Irecv(neighbour.incoming.data(), static_cast<int>(neighbour.incoming.size()), MPI_DOUBLE, rank, tag,
                communicator_, &requests_.emplace_back());
      MPI_Isend(neighbour.outgoing.data(), static_cast<int>(neighbour.outgoing.size()), MPI_DOUBLE, rank, tag,
                communicator_, &requests_.emplace_back());
    }
    try {
      if (meanwhile) {
        meanwhile();
      }
    } catch (...) {
      wait();
      throw;
    }
    wait();
    for (const auto& [rank, neighbour] : neighbours_) {
      const double* value = neighbour.incoming.data();
      for (int component = 0; component < width; ++component) {
        for (const Index ghost : neighbour.ghosts) {
          set(component, ghost, *value++);
        }
      }
    }
  }

private:
  struct Neighbour {
    std::vector<Index> originals; ///< Of its ghosts, here.
    std::vector<Index> ghosts;    ///< Of its originals, here.
    std::vector<double> outgoing;
    std::vector<double> incoming;
  };

  void wait() {
    if (!requests_.empty()) {
      MPI_Waitall(static_cast<int>(requests_.size()), requests_.data(), MPI_STATUSES_IGNORE);
      requests_.clear();
    }
  }

  MPI_Comm communicator_ = ranks::count() > 1 ? MPI_Comm_f2c(ranks::communicator()) : MPI_COMM_SELF;
  std::map<int, Neighbour> neighbours_;
  std::vector<MPI_Request> requests_;
};

Ownership::Ownership(std::vector<GlobalId> ids, Index owned, Index near)
    : ids_(std::move(ids)), owned_(owned), near_(near) {
  if (ranks::any(owned_ < size())) {
    halo_ = std::make_shared<Halo>(ids_, owned_);
  }
}

void Ownership::update_ghosts(Batch values, const std::function<void()>& meanwhile) const {
  if (halo_) {
    halo_->update(
        values.width(), [&](int component, Index original) { return values[component][original]; },
        [&](int component, Index ghost, double value) { values[component][ghost] = value; }, meanwhile);
  } else if (meanwhile) {
    meanwhile();
  }
}

void Ownership::update_ghosts(PointTable& values) const {
  if (halo_) {
    halo_->update(
        values.width(), [&](int column, Index original) { return values.row(original)[column]; },
        [&](int column, Index ghost, double value) { values.row(ghost)[column] = value; }, {});
  }
}

void Ownership::update_ghosts(IndexSet& set) const {
  const auto receive = [&](int /*component*/, Index ghost, double is_member) {
    if (is_member != 0.0) {
      set.insert(ghost);
    }
  };
  if (halo_) {
    halo_->update(1, [&](int /*component*/, Index original) { return set.contains(original) ? 1.0 : 0.0; }, receive,
                  {});
  }
}

} // namespace diphase
