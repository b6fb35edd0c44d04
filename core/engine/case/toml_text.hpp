// Parsing TOML, and finding out where its nodes came from.
#pragma once

#include <diphase/error.hpp>
#include <diphase/files.hpp>

#include <toml++/toml.h>

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

namespace diphase {

/// Throws InputError.
[[nodiscard]] toml::table parse_toml(std::string_view text, const std::string& origin);

/// A node that has no source of its own, such as a table that a setting created, lies at `fallback`.
[[nodiscard]] Location locate(const toml::node& node, const Location& fallback);

/// The entries as they were written, where TOML++ sorts them by key. Those from the command line come last.
[[nodiscard]] std::vector<std::pair<std::string, const toml::node*>> in_written_order(const toml::table& table);

/// Changes `document` as `--set KEY=VALUE` asks. Throws InputError.
void apply_setting(toml::table& document, const std::string& setting);

/// The argument that set this value, or one in this table, if the command line did.
[[nodiscard]] std::optional<Location> setting_in(const toml::node& node);

} // namespace diphase
