// The files of a convergence study.
#pragma once

#include "convergence.hpp"

namespace diphase {

[[nodiscard]] std::string convergence_json(const Convergence& study);
[[nodiscard]] std::string convergence_page(const Convergence& study);

} // namespace diphase
