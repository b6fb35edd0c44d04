#include "support/cases.hpp"
#include "support/physics.hpp"

#include <diphase/capabilities/update_check.hpp>
#include <diphase/limiter.hpp>

namespace diphase::test {
namespace {

/// Judges changes of a density profile on the 21 vertices of a line, at uniform pressure and at rest.
class Mood : public testing::Test {
protected:
  using Profile = std::function<double(Index)>;

  std::vector<Index> troubled(const Profile& before, const Profile& after) const {
    const Elements& elements = run_.mesh().elements();
    Adjacency neighbours;
    for (Index node = 0; node < nodes; ++node) {
      std::vector<Index> row{node - 1, node + 1};
      std::erase_if(row, [](Index other) { return other < 0 || other == nodes; });
      neighbours.add_row(row);
    }
    const auto limiter = create<Limiter>("'mood'", {model_});
    const auto judge =
        limiter->require<UpdateCheck>().make_judge({run_.mesh(), elements.positions, elements.cell_vertices,
                                                    run_.mesh().connectivity().vertex_cells, neighbours});

    const Buffer candidate = states(after);
    std::vector<Violation> violations;
    model_.find_violations(candidate, violations);
    IndexSet everything(nodes);
    everything.fill();
    IndexSet cells(nodes - 1);
    judge->begin_step(states(before));
    judge->find_troubled({candidate, everything, violations}, cells);
    std::vector<Index> result(cells.begin(), cells.end());
    std::ranges::sort(result);
    return result;
  }

  static Profile changed(const Profile& profile, Index node, double change) {
    return [=](Index at) { return profile(at) + (at == node ? change : 0.0); };
  }

  const Profile step = [](Index node) { return node < 10 ? 1.0 : 2.0; };

private:
  static Buffer states(const Profile& density) {
    Buffer result(nodes, 3);
    for (Index node = 0; node < nodes; ++node) {
      result[0][node] = density(node);
      result[2][node] = 2.5;
    }
    return result;
  }

  static constexpr Index nodes = 21;
  const diphase::Run run_{parse_case(sod, "case.toml", {{"mesh.cells=[20]"}})};
  const Model& model_ = run_.simulations().front()->model();
};

using Cells = std::vector<Index>;

TEST_F(Mood, AcceptsASmearedStep) { EXPECT_EQ(troubled(step, changed(step, 10, -0.3)), Cells{}); }

TEST_F(Mood, FlagsAnOvershootAtAStep) { EXPECT_EQ(troubled(step, changed(step, 10, 0.1)), (Cells{9, 10})); }

TEST_F(Mood, FlagsInadmissibleAndNonFiniteValuesEvenOnAPlateau) {
  EXPECT_EQ(troubled(step, changed(step, 3, -1.5)), (Cells{2, 3}));
  EXPECT_EQ(troubled(step, changed(step, 3, std::nan(""))), (Cells{2, 3}));
}

TEST_F(Mood, LeavesAPlateauAlone) { EXPECT_EQ(troubled(step, changed(step, 3, 0.1)), Cells{}); }

TEST_F(Mood, LetsASmoothExtremumGrowButNotAPeak) {
  const auto raised = [](const Profile& profile) { return [=](Index node) { return profile(node) + 0.01; }; };
  const Profile parabola = [](Index node) { return 2.0 - 0.005 * (node - 10) * (node - 10); };
  EXPECT_EQ(troubled(parabola, raised(parabola)), Cells{});
  const Profile peak = [](Index node) { return 2.0 - 0.05 * std::abs(node - 10); };
  EXPECT_EQ(troubled(peak, raised(peak)), (Cells{9, 10}));
}

} // namespace
} // namespace diphase::test
