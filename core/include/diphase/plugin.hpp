// Declaring plugins and exporting them from a shared library.
//
//   std::vector<Plugin> plugins() {
//     return {declare<Boundary, Wall>({.name = "wall", .summary = "A slip wall."})};
//   }
//   DIPHASE_EXPORT(plugins)
#pragma once

#include <diphase/capability.hpp>
#include <diphase/options.hpp>

#include <concepts>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace diphase {

/// A capability that a plugin needs from the plugins of another kind that it runs with.
struct Need {
  Kind from;
  std::string_view capability;
};

/// All that can be known about a plugin without creating it.
struct Declaration {
  std::string name{};      ///< Lower case with hyphens, as written in case files.
  std::string summary{};   ///< One line.
  std::string reference{}; ///< The publication that the method comes from.
  std::vector<Option> options{};
  /// If the plugin also takes variables of the model as keys, this says which. It checks them itself.
  std::string variable_keys{};
  std::vector<std::string_view> offers{}; ///< The names of its capabilities.
  std::vector<Need> needs{};
};

/// An interface names its kind, and the context in which its objects are created.
template <class Type>
concept PluginInterface = std::derived_from<Type, Extensible> && requires {
  { Type::kind } -> std::convertible_to<Kind>;
  typename Type::Context;
};

/// A declaration with its factory. Make one with `declare`.
struct Plugin : Declaration {
  Kind kind;
  std::function<std::unique_ptr<Extensible>(const Options&, const void* context)> factory;
};

/// Declares a plugin that `factory(options, context)` creates, as a unique pointer. Whatever the context
/// refers to outlives the object. The options and the context itself do not.
template <PluginInterface Interface, class Factory>
Plugin declare(Declaration declaration, Factory factory) {
  return {std::move(declaration), Interface::kind,
          [factory](const Options& options, const void* context) -> std::unique_ptr<Interface> {
            return factory(options, *static_cast<const typename Interface::Context*>(context));
          }};
}

/// Declares a plugin that is constructed from its options and context, or from nothing.
template <PluginInterface Interface, std::derived_from<Interface> Implementation>
Plugin declare(Declaration declaration) {
  using Context = typename Interface::Context;
  return declare<Interface>(std::move(declaration), [](const Options& options, const Context& context) {
    if constexpr (std::constructible_from<Implementation, const Options&, const Context&>) {
      return std::make_unique<Implementation>(options, context);
    } else {
      return std::make_unique<Implementation>();
    }
  });
}

/// A plugin as a case chose it.
struct Choice {
  std::shared_ptr<const Plugin> plugin; ///< It keeps its library loaded.
  Options options;
  Location where;

  /// The object keeps its library loaded. Throws InputError if the plugin refuses its input.
  template <PluginInterface Interface>
  [[nodiscard]] std::shared_ptr<Interface> create(const typename Interface::Context& context) const {
    return std::static_pointer_cast<Interface>(create(Interface::kind, &context));
  }

private:
  [[nodiscard]] std::shared_ptr<Extensible> create(Kind kind, const void* context) const;
};

/// Rises with every change to these headers that libraries built before it cannot survive.
inline constexpr std::uint32_t interface_version = 1;

/// Libraries exchange standard containers, so they must agree on the layout of those.
inline constexpr const char* toolchain_abi =
#if defined(_LIBCPP_VERSION)
    "libc++";
#elif defined(_GLIBCXX_DEBUG)
    "libstdc++ in debug mode";
#elif _GLIBCXX_USE_CXX11_ABI
    "libstdc++";
#else
    "libstdc++ with the C++98 ABI";
#endif

/// The one symbol that a library exports, as `diphase_library`. The first two members never change, and
/// the loader checks them before it calls the third.
struct LibraryDescriptor {
  std::uint32_t interface_version;
  const char* toolchain_abi;
  std::vector<Plugin> (*plugins)();
};

} // namespace diphase

/// Exports the plugins that `function` returns. Use it once in a library.
#define DIPHASE_EXPORT(function)                                                                                   \
  extern "C" [[gnu::visibility("default")]] const ::diphase::LibraryDescriptor diphase_library{                    \
      ::diphase::interface_version, ::diphase::toolchain_abi, function};
