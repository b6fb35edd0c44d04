#include <diphase/parallel.hpp>

#include <stdexcept>
#include <unordered_map>

namespace diphase {

Ownership::Ownership(std::vector<GlobalId> ids, Index owned, Index near)
    : ids_(std::move(ids)), owned_(owned), near_(near) {
  std::unordered_map<GlobalId, Index> original_of;
  for (Index ghost = owned_; ghost < size(); ++ghost) {
    original_of.emplace(ids_[ghost], no_index);
  }
  for (Index index = 0; index < owned_ && !original_of.empty(); ++index) {
    if (const auto found = original_of.find(ids_[index]); found != original_of.end()) {
      found->second = index;
    }
  }
  for (Index ghost = owned_; ghost < size(); ++ghost) {
    originals_.push_back(original_of.at(ids_[ghost]));
    if (originals_.back() == no_index) {
      throw std::logic_error("a ghost of the mesh has no original");
    }
  }
}

void Ownership::update_ghosts(Batch values) const {
  for (int component = 0; component < values.width(); ++component) {
    for (Index ghost = owned_; ghost < size(); ++ghost) {
      values[component][ghost] = values[component][originals_[ghost - owned_]];
    }
  }
}

void Ownership::update_ghosts(IndexSet& set) const {
  for (Index ghost = owned_; ghost < size(); ++ghost) {
    if (set.contains(originals_[ghost - owned_])) {
      set.insert(ghost);
    }
  }
}

} // namespace diphase
