// Whether one plugin has what another needs.
#include "catalogue.hpp"

#include <algorithm>

namespace diphase {

std::vector<std::string> capabilities_of(const Need& need) {
  std::vector<std::string> names{std::string(need.capability)};
  names.insert(names.end(), need.alternatives.begin(), need.alternatives.end());
  return names;
}

const Need* unmet_need(const Plugin& user, const Plugin& provider) {
  const auto found = std::ranges::find_if(user.needs, [&](const Need& need) {
    return need.from == provider.kind &&
           std::ranges::find_first_of(provider.offers, capabilities_of(need),
                                      [](auto a, const auto& b) { return a == b; }) == provider.offers.end();
  });
  return found == user.needs.end() ? nullptr : &*found;
}

const Need* unmet_need_of_default_flux(const Plugin& user, const Plugin& provider,
                                       std::span<const std::shared_ptr<const Plugin>> plugins) {
  for (const Option& option : user.options) {
    const auto* name = option.default_value ? std::get_if<std::string>(&*option.default_value) : nullptr;
    for (const auto& flux : plugins) {
      if (option.kind == Kind::flux && flux->kind == Kind::flux && name != nullptr && flux->name == *name) {
        return unmet_need(*flux, provider);
      }
    }
  }
  return nullptr;
}

bool has_option_for(const Plugin& plugin, Kind kind) {
  return std::ranges::any_of(plugin.options, [&](const Option& option) {
    return option.type == Option::Type::plugin && option.kind == kind;
  });
}

} // namespace diphase
