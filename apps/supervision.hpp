// What the commands that run cases share: a progress bar, and an orderly stop on SIGINT and SIGTERM.
#pragma once

#include "workflows/run.hpp"

namespace diphase::app {

/// Calls `work` with a control for runs in `folder`.
void supervise(const std::filesystem::path& folder, bool restart,
               const std::function<void(const RunControl&)>& work);

} // namespace diphase::app
