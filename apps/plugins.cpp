// diphase plugins
#include "commands.hpp"

#include <diphase/text.hpp>

#include <spdlog/spdlog.h>

namespace diphase::app {
namespace {

void print_option(const Option& option) {
  std::string facts = describe_type(option);
  if (!option.choices.empty()) {
    facts += ": " + quoted_list(option.choices, "or");
  }
  if (const std::string range = option.range.text(); !range.empty()) {
    facts += ", " + range;
  }
  if (!option.unit.empty()) {
    facts += ", in " + option.unit;
  }
  if (option.default_value) {
    facts += "; default " + to_toml(*option.default_value);
  } else {
    facts += option.optional ? "; optional" : "; required";
  }
  fmt::print("  {} ({})\n      {}\n", option.name, facts, option.help);
}

void print_plugin(const Plugin& plugin) {
  fmt::print("{} ({})\n{}\n", plugin.name, name_of(plugin.kind), plugin.summary);
  if (!plugin.reference.empty()) {
    fmt::print("\nReference: {}\n", plugin.reference);
  }
  if (!plugin.offers.empty()) {
    fmt::print("\nOffers: {}\n", fmt::join(plugin.offers, ", "));
  }
  if (!plugin.needs.empty()) {
    fmt::print("\nNeeds:\n");
  }
  for (const Need& need : plugin.needs) {
    fmt::print("  {} from the {}\n", need.capability, name_of(need.from));
  }
  fmt::print("\n{}\n", plugin.options.empty() && plugin.variable_keys.empty() ? "It has no options." : "Options:");
  if (!plugin.variable_keys.empty()) {
    fmt::print("  {}\n", plugin.variable_keys);
  }
  std::ranges::for_each(plugin.options, print_option);
}

} // namespace

Status list_plugins(const Arguments& arguments) {
  Catalogue catalogue(arguments.overrides.plugin_path);
  for (const auto& plugin : catalogue.all()) {
    fmt::print("{:<10} {:<20} {}\n", name_of(plugin->kind), plugin->name, plugin->summary);
  }
  for (const std::string& problem : catalogue.problems()) {
    spdlog::error("{}", problem);
  }
  return catalogue.problems().empty() ? Status::success : Status::bad_input;
}

Status show_plugin(const Arguments& arguments) {
  Catalogue catalogue(arguments.overrides.plugin_path);
  std::vector<std::string> names;
  bool found = false;
  for (const auto& plugin : catalogue.all()) {
    names.push_back(plugin->name);
    if (plugin->name == arguments.plugin_name) {
      fmt::print("{}", std::exchange(found, true) ? "\n" : "");
      print_plugin(*plugin);
    }
  }
  if (!found) {
    std::string message =
        fmt::format("there is no plugin '{}'. {}", arguments.plugin_name, suggestion(arguments.plugin_name, names));
    for (const std::string& problem : catalogue.problems()) {
      message += "\n  Passed over " + problem;
    }
    throw InputError(message);
  }
  return Status::success;
}

} // namespace diphase::app
