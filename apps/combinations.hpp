// Which models and limiters each scheme takes.
#pragma once

#include "engine/loader/catalogue.hpp"

namespace diphase::app {

/// A Markdown table with aligned columns, and the reason for each refusal below it.
[[nodiscard]] std::string combination_table(const Catalogue::Plugins& plugins);

} // namespace diphase::app
