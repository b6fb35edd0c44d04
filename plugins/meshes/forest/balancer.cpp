#include "balancer.hpp"

#include "trees.hpp"

#include <p4est_extended.h>
#include <p8est_extended.h>

namespace diphase {
namespace {

// p4est has the same calls under two prefixes.
struct Quadtrees {
  using Links = p4est_connectivity_t;
  using Forest = p4est_t;
  using Quadrant = p4est_quadrant_t;
  static constexpr int dimension = 2;
  static constexpr auto all_neighbours = P4EST_CONNECT_FULL;
  static constexpr auto complete_links = p4est_connectivity_complete;
  static constexpr auto destroy_links = p4est_connectivity_destroy;
  static constexpr auto create = p4est_new;
  static constexpr auto destroy = p4est_destroy;
  static constexpr auto refine = p4est_refine;
  static constexpr auto partition = p4est_partition;
  static constexpr auto balance = p4est_balance;
  static constexpr auto tree_at = p4est_tree_array_index;
  static constexpr auto quadrant_at = p4est_quadrant_array_index;

  static Links* create_links(Index vertices, Index trees) { return p4est_connectivity_new(vertices, trees, 0, 0); }
  static GridPoint corner_of(const Quadrant& cell) {
    constexpr int finer = P4EST_MAXLEVEL - deepest_level;
    return {cell.x >> finer, cell.y >> finer, 0};
  }
};

struct Octrees {
  using Links = p8est_connectivity_t;
  using Forest = p8est_t;
  using Quadrant = p8est_quadrant_t;
  static constexpr int dimension = 3;
  static constexpr auto all_neighbours = P8EST_CONNECT_FULL;
  static constexpr auto complete_links = p8est_connectivity_complete;
  static constexpr auto destroy_links = p8est_connectivity_destroy;
  static constexpr auto create = p8est_new;
  static constexpr auto destroy = p8est_destroy;
  static constexpr auto refine = p8est_refine;
  static constexpr auto partition = p8est_partition;
  static constexpr auto balance = p8est_balance;
  static constexpr auto tree_at = p8est_tree_array_index;
  static constexpr auto quadrant_at = p8est_quadrant_array_index;

  static Links* create_links(Index vertices, Index trees) {
    return p8est_connectivity_new(vertices, trees, 0, 0, 0, 0);
  }
  static GridPoint corner_of(const Quadrant& cell) {
    constexpr int finer = P8EST_MAXLEVEL - deepest_level;
    return {cell.x >> finer, cell.y >> finer, cell.z >> finer};
  }
};

template <class Library>
class P4estBalancer final : public Balancer {
public:
  explicit P4estBalancer(const Roots& roots)
      : roots_(roots), links_(Library::create_links(static_cast<Index>(roots.vertex_count()),
                                                    static_cast<Index>(roots.cells().size())),
                              Library::destroy_links) {
    constexpr int corners = 1 << Library::dimension;
    constexpr int sides = 2 * Library::dimension;
    std::fill_n(links_->vertices, 3 * roots.vertex_count(), 0.0);
    for (Index root = 0; root < links_->num_trees; ++root) {
      for (int corner = 0; corner < corners; ++corner) {
        const GridPoint& at = cube_corners[corner];
        links_->tree_to_vertex[root * corners + at[0] + 2 * at[1] + 4 * at[2]] =
            static_cast<Index>(roots.cells()[root].vertices[corner]);
      }
      for (int side = 0; side < sides; ++side) {
        links_->tree_to_tree[root * sides + side] = root;
        links_->tree_to_face[root * sides + side] = static_cast<std::int8_t>(side);
      }
    }
    Library::complete_links(links_.get());
  }

  [[nodiscard]] CellLevels balance(const CellLevels& present, const CellLevels& wanted) const override {
    Wishes wishes{Trees(present, roots_), wanted};
    const std::unique_ptr<Forest, void (*)(Forest*)> forest(
        Library::create(MPI_Comm_f2c(ranks::communicator()), links_.get(), 0, nullptr, &wishes), Library::destroy);
    Library::refine(forest.get(), 1, is_too_coarse, nullptr);
    Library::partition(forest.get(), 0, nullptr);
    Library::balance(forest.get(), Library::all_neighbours, nullptr);
    CellLevels levels;
    for (Index root = forest->first_local_tree; root <= forest->last_local_tree; ++root) {
      sc_array_t& quadrants = Library::tree_at(forest->trees, root)->quadrants;
      for (std::size_t k = 0; k < quadrants.elem_count; ++k) {
        levels.push_back(Library::quadrant_at(&quadrants, k)->level);
      }
    }
    return ranks::concatenate(levels);
  }

private:
  using Forest = typename Library::Forest;
  using Links = typename Library::Links;

  struct Wishes {
    Trees present;
    const CellLevels& levels;
  };

  static int is_too_coarse(Forest* forest, p4est_topidx_t root, typename Library::Quadrant* cell) {
    const Wishes& wishes = *static_cast<const Wishes*>(forest->user_pointer);
    const GridPoint lowest = Library::corner_of(*cell);
    const GridPoint highest = lowest + ((root_side >> cell->level) - 1) * GridPoint{1, 1, Library::dimension - 2};
    return std::any_of(wishes.levels.begin() + wishes.present.at(root, lowest).id,
                       wishes.levels.begin() + wishes.present.at(root, highest).id + 1,
                       [&](int level) { return level > cell->level; })
               ? 1
               : 0;
  }

  const Roots& roots_;
  std::unique_ptr<Links, void (*)(Links*)> links_;
};

} // namespace

std::unique_ptr<const Balancer> make_balancer(const Roots& roots) {
  ranks::start_mpi();
  sc_set_log_defaults(stderr, nullptr, SC_LP_ERROR);
  if (roots.dimension() == 2) {
    return std::make_unique<P4estBalancer<Quadtrees>>(roots);
  }
  return std::make_unique<P4estBalancer<Octrees>>(roots);
}

} // namespace diphase
