// Limiters. A scheme creates its own, from an option that holds a plugin.
#pragma once

#include <diphase/model.hpp>
#include <diphase/plugin.hpp>

namespace diphase {

/// A limiter is nothing but its capabilities: a Reconstruction, an UpdateCheck, or both.
class Limiter : public Extensible {
public:
  static constexpr Kind kind = Kind::limiter;
  struct Context {
    const Model& model;
  };
};

} // namespace diphase
