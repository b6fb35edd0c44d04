#include <diphase/ownership.hpp>

#include <numeric>

namespace diphase {
namespace {

constexpr GlobalId block_size = 1 << 16;

struct Block {
  GlobalId first;
  Index size;
  std::span<const Index> mine;             ///< This rank's points in it.
  std::vector<std::vector<Index>> offsets; ///< On rank 0: where each rank's points lie in it.
};

void for_each_block(std::span<const GlobalId> ids, const std::function<void(const Block&)>& function) {
  std::vector<Index> order(ids.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](Index point) { return ids[point]; });
  const auto total = static_cast<GlobalId>(ranks::sum(static_cast<double>(ids.size())));

  auto next = order.begin();
  for (GlobalId first = 0; first < total; first += block_size) {
    const auto begin = next;
    std::vector<Index> offsets;
    for (; next != order.end() && ids[*next] < first + block_size; ++next) {
      offsets.push_back(static_cast<Index>(ids[*next] - first));
    }
    function(
        {first, static_cast<Index>(std::min(block_size, total - first)), {begin, next}, ranks::gather(offsets)});
  }
}

std::vector<double> flattened(ConstBatch values, std::span<const Index> points) {
  std::vector<double> flat;
  flat.reserve(points.size() * values.width());
  for (int component = 0; component < values.width(); ++component) {
    for (const Index point : points) {
      flat.push_back(values[component][point]);
    }
  }
  return flat;
}

void unflatten(const std::vector<double>& flat, std::span<const Index> points, Batch values) {
  const double* value = flat.data();
  for (int component = 0; component < values.width(); ++component) {
    for (const Index point : points) {
      values[component][point] = *value++;
    }
  }
}

} // namespace

void gather_in_order(std::span<const GlobalId> ids, ConstBatch values,
                     const std::function<void(GlobalId, ConstBatch)>& receive) {
  for_each_block(ids, [&](const Block& block) {
    const auto parts = ranks::gather(flattened(values, block.mine));
    ranks::on_first([&] {
      Buffer whole(block.size, values.width());
      for (int rank = 0; rank < ranks::count(); ++rank) {
        unflatten(parts[rank], block.offsets[rank], whole);
      }
      receive(block.first, whole);
    });
  });
}

void scatter_in_order(std::span<const GlobalId> ids, Batch values,
                      const std::function<void(GlobalId, Batch)>& provide) {
  for_each_block(ids, [&](const Block& block) {
    std::vector<std::vector<double>> parts;
    ranks::on_first([&] {
      Buffer whole(block.size, values.width());
      provide(block.first, whole);
      for (const auto& offsets : block.offsets) {
        parts.push_back(flattened(whole, offsets));
      }
    });
    unflatten(ranks::exchange(parts).front(), block.mine, values);
  });
}

} // namespace diphase
