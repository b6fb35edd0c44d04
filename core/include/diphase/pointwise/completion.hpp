// Hands a pointwise model its states, together with values that only an iteration over a batch can give.
//
// Most models need none of this. One that does, such as a flow with any equation of state, declares
//
//   template <class Real> struct ConservedInput;  // a Conserved, followed by further members
//   template <class Real> struct PrimitiveInput;  // the same for a Primitive
//   void complete_conserved(Batch inputs) const;  // fills in those further members, for any number of points
//   void complete_primitive(Batch inputs) const;
//
// and its formulas then take those in place of its states.
#pragma once

#include <diphase/simd/pack.hpp>

namespace diphase {

/// The types with which a pointwise model runs on packs.
template <class Physics>
struct PackTypes {
  using Conserved = typename Physics::template Conserved<Pack>;
  using Primitive = typename Physics::template Primitive<Pack>;
  using Direction = Vector<Pack, Physics::dimension>;

private:
  static auto inputs() {
    if constexpr (requires { typename Physics::template PrimitiveInput<Pack>; }) {
      return std::pair<typename Physics::template ConservedInput<Pack>,
                       typename Physics::template PrimitiveInput<Pack>>{};
    } else {
      return std::pair<Conserved, Primitive>{};
    }
  }

public:
  using ConservedInput = typename decltype(inputs())::first_type;
  using PrimitiveInput = typename decltype(inputs())::second_type;
};

/// Turns batches of states into batches of inputs. Each result is valid until the next call.
template <class Physics>
class Completion {
  using Types = PackTypes<Physics>;

public:
  [[nodiscard]] ConstBatch conserved(const Physics& physics, ConstBatch states) const {
    if constexpr (sizeof(typename Types::ConservedInput) > sizeof(typename Types::Conserved)) {
      const Batch inputs = widened(states, width_of<typename Types::ConservedInput>);
      physics.complete_conserved(inputs);
      return inputs;
    }
    return states;
  }

  [[nodiscard]] ConstBatch primitive(const Physics& physics, ConstBatch states) const {
    if constexpr (sizeof(typename Types::PrimitiveInput) > sizeof(typename Types::Primitive)) {
      const Batch inputs = widened(states, width_of<typename Types::PrimitiveInput>);
      physics.complete_primitive(inputs);
      return inputs;
    }
    return states;
  }

private:
  Batch widened(ConstBatch states, int width) const {
    if (scratch_.size() < states.size() || scratch_.width() < width) {
      scratch_ = Buffer(std::max(scratch_.size(), states.size()), std::max(scratch_.width(), width));
    }
    copy(states, scratch_);
    return scratch_.first(states.size()).components(0, width);
  }

  mutable Buffer scratch_;
};

} // namespace diphase
