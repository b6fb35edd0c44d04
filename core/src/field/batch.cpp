#include <diphase/batch.hpp>

#include <new>

namespace diphase {
namespace {
constexpr std::align_val_t alignment{max_lanes * sizeof(double)};
}

Buffer::Buffer(Index size, int width) {
  // One pack more than the size needs, since a slice may start between packs. An odd number of them keeps
  // the components from landing in the same cache sets.
  const std::ptrdiff_t packs = ((std::ptrdiff_t{size} + max_lanes - 1) / max_lanes + 1) | 1;
  const std::ptrdiff_t stride = packs * max_lanes;
  storage_.reset(static_cast<double*>(::operator new(stride * width * sizeof(double), alignment)));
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
  for (int component = 0; component < from.width(); ++component) {
    std::copy_n(from[component], from.size(), to[component]);
  }
}

} // namespace diphase
