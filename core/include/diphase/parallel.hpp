// The ranks of a run, and what each of them holds.
#pragma once

#include <diphase/batch.hpp>
#include <diphase/index_set.hpp>
#include <diphase/types.hpp>

#include <vector>

namespace diphase {

/// All the ranks of the job. A process that no MPI launcher started is one rank, and never starts MPI.
/// Every rank must make the same reductions in the same order.
namespace ranks {
[[nodiscard]] int count();
[[nodiscard]] int mine();
[[nodiscard]] double min(double value);
[[nodiscard]] double max(double value);
[[nodiscard]] double sum(double value);
[[nodiscard]] bool any(bool value);
} // namespace ranks

/// The cells, or the vertices, of one rank. The ones that it owns come first. Ghosts follow: copies of ones
/// that are owned elsewhere, such as on the far side of a periodic mesh. A ghost has a position of its own,
/// beside its neighbours, so schemes need no special case for periodicity.
class Ownership {
public:
  Ownership() = default;
  /// A ghost has the global id of its original.
  Ownership(std::vector<GlobalId> ids, Index owned, Index near);

  [[nodiscard]] Index owned() const { return owned_; }
  /// The owned ones and the first layer of ghosts. Each of these has all its neighbours on this rank.
  [[nodiscard]] Index near() const { return near_; }
  [[nodiscard]] Index size() const { return static_cast<Index>(ids_.size()); }
  [[nodiscard]] const std::vector<GlobalId>& ids() const { return ids_; }

  /// Gives each ghost the values of its original. All ranks call it together.
  void update_ghosts(Batch values) const;
  /// Adds to the set each ghost whose original is in it. All ranks call it together.
  void update_ghosts(IndexSet& set) const;

private:
  std::vector<GlobalId> ids_;
  Index owned_ = 0;
  Index near_ = 0;
  std::vector<Index> originals_;
};

} // namespace diphase
