#include <diphase/batch.hpp>

#include <new>

#include <sys/mman.h>

namespace diphase {
namespace {

constexpr std::align_val_t alignment{max_lanes * sizeof(double)};

/// A sweep walks many arrays at once, and on small pages it waits for their addresses.
void ask_for_huge_pages([[maybe_unused]] void* storage, [[maybe_unused]] std::size_t bytes) {
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = 2 << 20;
  if (std::align(huge_page, huge_page, storage, bytes) != nullptr) {
    madvise(storage, bytes / huge_page * huge_page, MADV_HUGEPAGE);
  }
#endif
}

} // namespace

Buffer::Buffer(Index size, int width) {
  // One pack more than the size needs, since a slice may start between packs. An odd number of them keeps
  // the components from landing in the same cache sets.
  const std::ptrdiff_t packs = ((std::ptrdiff_t{size} + max_lanes - 1) / max_lanes + 1) | 1;
  const std::ptrdiff_t stride = packs * max_lanes;
  storage_.reset(static_cast<double*>(::operator new(stride * width * sizeof(double), alignment)));
  ask_for_huge_pages(storage_.get(), stride * width * sizeof(double));
  std::uninitialized_fill_n(storage_.get(), stride * width, 0.0);
  view_ = {storage_.get(), size, width, stride};
}

void Buffer::Release::operator()(double* storage) const { ::operator delete(storage, alignment); }

Buffer as_batch(const std::vector<double>& values) {
  Buffer batch(1, static_cast<int>(values.size()));
  copy({values.data(), 1, batch.width(), 1}, batch);
  return batch;
}

std::vector<double> values_at(ConstBatch batch, Index point) {
  std::vector<double> values(batch.width());
  copy_point(batch, point, {values.data(), 1, batch.width(), 1}, 0);
  return values;
}

void copy(ConstBatch from, Batch to) {
  if (from.size() == 1) {
    copy_point(from, 0, to, 0);
    return;
  }
  for (int component = 0; component < from.width(); ++component) {
    std::copy_n(from[component], from.size(), to[component]);
  }
}

} // namespace diphase
