#include "benchmark.hpp"

#include "engine/case/shipped_data.hpp"
#include "sdk/base/log.hpp"

#include <diphase/result_folder.hpp>
#include <diphase/simd/pack.hpp>
#include <diphase/text.hpp>

#include <chrono>
#include <fstream>

namespace diphase {
namespace fs = std::filesystem;
namespace {

struct NamedCase {
  std::string name;
  Case description;
};

Case read_fixed(const FixedBenchmark& fixed, CaseOverrides overrides) {
  overrides.settings.insert(overrides.settings.begin(), fixed.settings.begin(), fixed.settings.end());
  if (overrides.schemes.empty()) {
    overrides.schemes = {fixed.scheme};
  }
  return read_case(fixed.file, overrides);
}

std::vector<NamedCase> chosen_cases(const BenchmarkRequest& request) {
  const std::vector<FixedBenchmark> shipped = fixed_benchmarks();
  std::vector<NamedCase> cases;
  for (const std::string& wish : request.cases.empty() ? std::vector<std::string>{""} : request.cases) {
    const std::size_t before = cases.size();
    if (const fs::path file = wish; file.has_extension()) {
      cases.push_back({file.stem().string(), read_case(file, request.overrides)});
    }
    std::vector<std::string> names;
    for (const FixedBenchmark& fixed : shipped) {
      names.push_back(fixed.name);
      if (fixed.name.starts_with(wish)) {
        cases.push_back({fixed.name, read_fixed(fixed, request.overrides)});
      }
    }
    if (cases.size() == before) {
      throw InputError(
          fmt::format("there is no benchmark '{}'. {} Or give a case file.", wish, suggestion(wish, names)));
    }
  }
  return cases;
}

std::string processor_name() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (const auto colon = line.find(": "); line.starts_with("model name") && colon != std::string::npos) {
      return line.substr(colon + 2);
    }
  }
  return "an unknown processor";
}

/// The case has one scheme.
Benchmark::Entry measure(const Case& description, const RunControl& control) {
  const auto start = std::chrono::steady_clock::now();
  Run run(description);
  const std::chrono::duration<double> setup = std::chrono::steady_clock::now() - start;
  Simulation& simulation = *run.simulations().front();
  while (!run.is_finished(simulation)) {
    simulation.step(description.time.end);
    if (ranks::any(control.is_interrupted && control.is_interrupted())) {
      throw RunError("the benchmark was interrupted.");
    }
  }
  const Summary summary = run.summarise();
  return {{}, description.title, summary.schemes.front(), ranks::max(setup.count()), summary.memory};
}

Benchmark::Entry quickest(const Case& description, int repeats, const RunControl& control) {
  Benchmark::Entry best = measure(description, control);
  for (int repeat = 1; repeat < repeats; ++repeat) {
    const Benchmark::Entry next = measure(description, control);
    best.result = std::ranges::min(best.result, next.result, {}, &Summary::SchemeResult::ns_per_cell_stage);
    best.setup_seconds = std::min(best.setup_seconds, next.setup_seconds);
  }
  return best;
}

} // namespace

Benchmark run_benchmark(const BenchmarkRequest& request, const RunControl& control) {
  std::vector<NamedCase> cases;
  ranks::together([&] { cases = chosen_cases(request); });
  ResultFolder folder(control.folder);
  folder.reserve({"bench.json"});

  Benchmark benchmark{{}, processor_name(), ranks::count(), lanes, request.unit};
  for (auto& [case_name, whole] : cases) {
    whole.output.formats.emplace();
    if (request.scale != 1.0) {
      const int dimension = whole.mesh.create<MeshSource>({})->make_mesh().dimension();
      whole = resized(whole, std::pow(request.scale, -1.0 / dimension));
    }
    for (const Case::SchemeEntry& scheme : whole.schemes) {
      Case single = whole;
      single.schemes = {scheme};
      const std::string name = case_name + (whole.schemes.size() > 1 ? "/" + scheme.name : "");
      write_log(LogLevel::info, "timing {}", name);
      benchmark.entries.push_back(quickest(single, request.repeats, control));
      benchmark.entries.back().name = name;
    }
  }
  folder.write("bench.json", [&](std::ostream& stream) { stream << to_json(benchmark); });
  return benchmark;
}

} // namespace diphase
