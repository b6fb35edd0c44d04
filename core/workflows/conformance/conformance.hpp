// The conformance kit: it holds a plugin to the contract of its kind, and to its own Claims.
#pragma once

#include "engine/case/case.hpp"

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace diphase {

struct ConformanceRequest {
  std::filesystem::path library; ///< Or a folder of them.
  CaseOverrides overrides;       ///< Its settings change each trial.
  /// The command that starts a program on several ranks.
  std::string launcher = "mpirun -n 3";
};

struct PluginFindings {
  struct Finding {
    /// A check that is made several times keeps the highest of these.
    enum class Outcome : std::uint8_t { skipped, passed, failed };
    std::string check;
    Outcome outcome;
    std::string detail; ///< Why it was skipped, or the state that broke it.
  };

  std::shared_ptr<const Plugin> plugin;
  std::vector<Finding> findings{};

  [[nodiscard]] bool has_passed() const;
};

/// Calls `report` for each plugin. Throws InputError if the library cannot be loaded. It runs on one rank.
void test_conformance(const ConformanceRequest& request, const std::function<void(const PluginFindings&)>& report);

} // namespace diphase
