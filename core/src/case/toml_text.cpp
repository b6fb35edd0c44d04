#include "toml_text.hpp"

#include <diphase/driver/case.hpp>

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <fstream>
#include <limits>

namespace diphase {
namespace {

/// An origin that starts like this is an argument, so it has no lines worth naming.
constexpr std::string_view argument_prefix = "--";

std::vector<std::string> split_key(const std::string& key, const Location& where) {
  std::vector<std::string> parts;
  try {
    // TOML's own rules for dotted and quoted keys.
    const toml::table nested = toml::parse(key + " = 0");
    for (const auto* table = &nested; table != nullptr && !table->empty();
         table = table->begin()->second.as_table()) {
      parts.emplace_back(table->begin()->first.str());
    }
  } catch (const toml::parse_error&) {
    parts.clear();
  }
  if (parts.empty()) {
    throw InputError(where, "write KEY=VALUE with a dotted key, as in time.end=1e-3 or initial.1.pressure=3e5.");
  }
  return parts;
}

/// Returns a table whose only entry is the value, since a node keeps its source only when it is moved.
toml::table parse_value(const std::string& text, const Location& where) {
  try {
    return toml::parse("value = " + text, where.origin);
  } catch (const toml::parse_error& error) {
    if (text.empty() || std::string_view("[{\"'").find(text.front()) != std::string_view::npos) {
      throw InputError(where, fmt::format("the value is not valid TOML: {}. Quote the whole argument, so that "
                                          "the shell leaves it alone.",
                                          error.description()));
    }
    return parse_toml("value = " + to_toml(text), where.origin);
  }
}

std::size_t position_in(const toml::array& array, const std::string& part, const Location& where) {
  std::size_t index = 0;
  const auto [end, error] = std::from_chars(part.data(), part.data() + part.size(), index);
  if (error != std::errc{} || end != part.data() + part.size() || index >= array.size()) {
    throw InputError(where, fmt::format("'{}' picks nothing from a list of {}. Give an index, counted from 0.",
                                        part, array.size()));
  }
  return index;
}

/// Puts `value` under `part` of a table or an array, and returns it in its new place.
toml::node& put(toml::node& parent, const std::string& part, toml::node&& value, const Location& where) {
  return *std::move(value).visit([&](auto&& concrete) -> toml::node* {
    if (auto* array = parent.as_array()) {
      const auto position = array->cbegin() + static_cast<std::ptrdiff_t>(position_in(*array, part, where));
      return &*array->replace(position, std::forward<decltype(concrete)>(concrete));
    }
    return &parent.as_table()->insert_or_assign(part, std::forward<decltype(concrete)>(concrete)).first->second;
  });
}

/// The table or array under `part`, which is made if need be.
toml::node& descend(toml::node& parent, const std::string& part, const Location& where) {
  toml::node* child = parent.is_array() ? parent.as_array()->get(position_in(*parent.as_array(), part, where))
                                        : parent.as_table()->get(part);
  if (child != nullptr && (child->is_table() || child->is_array())) {
    return *child;
  }
  if (child != nullptr && !child->is_string()) {
    throw InputError(where, fmt::format("'{}' is a single value, so nothing can be set inside it.", part));
  }
  toml::table fresh = parse_value("{}", where);
  if (child != nullptr) {
    // A plugin that was chosen by its name alone gets a table for its options.
    put(*fresh.get("value"), "type", std::move(*child), where);
  }
  return put(parent, part, std::move(*fresh.get("value")), where);
}

} // namespace

std::string read_text(const std::filesystem::path& file) {
  errno = 0;
  std::ifstream stream(file, std::ios::binary);
  if (!stream || std::filesystem::is_directory(file)) {
    throw InputError(Location{file.string()},
                     fmt::format("cannot read this file: {}. Check the path.",
                                 std::generic_category().message(stream ? EISDIR : errno)));
  }
  return {std::istreambuf_iterator<char>(stream), std::istreambuf_iterator<char>()};
}

toml::table parse_toml(std::string_view text, const std::string& origin) {
  try {
    return toml::parse(text, origin);
  } catch (const toml::parse_error& error) {
    throw InputError(
        {origin, static_cast<int>(error.source().begin.line)},
        fmt::format("this is not valid TOML, at column {}. {}.", error.source().begin.column, error.description()));
  }
}

Location locate(const toml::node& node, const Location& fallback) {
  const toml::source_region& source = node.source();
  if (!source.path) {
    return fallback;
  }
  return {*source.path, source.path->starts_with(argument_prefix) ? 0 : static_cast<int>(source.begin.line)};
}

std::vector<std::pair<std::string, const toml::node*>> in_written_order(const toml::table& table) {
  std::vector<std::pair<std::string, const toml::node*>> entries;
  for (const auto& [key, node] : table) {
    entries.emplace_back(key.str(), &node);
  }
  std::ranges::stable_sort(entries, {}, [](const auto& entry) {
    const int line = locate(*entry.second, {}).line;
    return std::pair(line > 0 ? line : std::numeric_limits<int>::max(), entry.second->source().begin.column);
  });
  return entries;
}

void apply_setting(toml::table& document, const std::string& setting) {
  const Location where{fmt::format("{}set '{}'", argument_prefix, setting)};
  const std::size_t equals = setting.find('=');
  const auto parts = split_key(equals == std::string::npos ? "" : setting.substr(0, equals), where);
  toml::table value = parse_value(setting.substr(equals + 1), where);

  toml::node* parent = &document;
  for (std::size_t depth = 0; depth + 1 < parts.size(); ++depth) {
    parent = &descend(*parent, parts[depth], where);
  }
  put(*parent, parts.back(), std::move(*value.get("value")), where);
}

} // namespace diphase
