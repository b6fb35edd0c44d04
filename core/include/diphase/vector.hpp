// A vector in space, over any number type.
#pragma once

#include <diphase/types.hpp>

#include <array>
#include <cmath>
#include <type_traits>

namespace diphase {

template <class Real, int Dim>
struct Vector {
  std::array<Real, Dim> components;

  [[nodiscard]] static constexpr Vector zero() {
    Vector result{};
    result.components.fill(Real(0.0));
    return result;
  }
  [[nodiscard]] static constexpr Vector unit(int axis) {
    Vector result = zero();
    result[axis] = Real(1.0);
    return result;
  }

  constexpr Real& operator[](int axis) { return components[axis]; }
  constexpr const Real& operator[](int axis) const { return components[axis]; }

  constexpr Vector& operator+=(const Vector& other) { return *this = *this + other; }

  friend constexpr Vector operator+(Vector a, const Vector& b) {
    for (int axis = 0; axis < Dim; ++axis) {
      a[axis] += b[axis];
    }
    return a;
  }
  friend constexpr Vector operator-(Vector a, const Vector& b) {
    for (int axis = 0; axis < Dim; ++axis) {
      a[axis] -= b[axis];
    }
    return a;
  }
  friend constexpr Vector operator*(const Real& factor, Vector a) {
    for (int axis = 0; axis < Dim; ++axis) {
      a[axis] *= factor;
    }
    return a;
  }
  friend constexpr Real dot(const Vector& a, const Vector& b) {
    Real sum = a[0] * b[0];
    for (int axis = 1; axis < Dim; ++axis) {
      sum += a[axis] * b[axis];
    }
    return sum;
  }
  friend Real norm(const Vector& a) {
    using std::sqrt;
    return sqrt(dot(a, a));
  }
};

/// A position or direction in a mesh. Components past the mesh's dimension are zero.
using Point = Vector<double, max_dimension>;

/// Calls `function` with `dimension` as a compile-time constant.
template <class Function>
decltype(auto) with_dimension(int dimension, const Function& function) {
  switch (dimension) {
  case 1:
    return function(std::integral_constant<int, 1>{});
  case 2:
    return function(std::integral_constant<int, 2>{});
  default:
    return function(std::integral_constant<int, 3>{});
  }
}

} // namespace diphase
