// Strang's splitting, with the sources in the middle.
#include <diphase/splitting.hpp>

namespace {

using namespace diphase;

class MySplitting final : public Splitting {
public:
  void advance(StepParts& parts, Interval step) const override {
    const double half = step.duration / 2;
    parts.transport({step.start, half});
    parts.apply_sources(step);
    parts.transport({step.start + half, half});
  }
};

std::vector<Plugin> plugins() {
  return {declare<Splitting, MySplitting>({.name = "frozen-splitting",
                                           .summary = "Half a step of transport on each side of the sources.",
                                           .claims = {.order = 2}})};
}

} // namespace

DIPHASE_EXPORT(plugins)
