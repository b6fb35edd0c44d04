// Fixed cases that measure what a step costs.
#pragma once

#include "workflows/run.hpp"

namespace diphase {

struct BenchmarkRequest {
  /// Each is a case file, or the start of the names of shipped ones. None means all of those.
  std::vector<std::string> cases;
  CaseOverrides overrides;
  double scale = 1.0; ///< Of the number of cells.
  int repeats = 3;    ///< The quickest run counts.
  /// Costs are also given as multiples of this many nanoseconds.
  std::optional<double> unit;
};

struct Benchmark {
  struct Entry {
    std::string name;
    std::string title;
    Summary::SchemeResult result;
    double setup_seconds;
    std::optional<MemoryUse> memory;
  };

  std::vector<Entry> entries; ///< One for each scheme of each case.
  std::string processor;
  int ranks;
  int lanes;
  std::optional<double> unit;
};

/// It takes each case's `max_steps`, and writes bench.json alone. Throws InputError, or RunError if a case fails.
[[nodiscard]] Benchmark run_benchmark(const BenchmarkRequest& request, const RunControl& control);

[[nodiscard]] std::string to_text(const Benchmark& benchmark);
[[nodiscard]] std::string to_json(const Benchmark& benchmark);

} // namespace diphase
