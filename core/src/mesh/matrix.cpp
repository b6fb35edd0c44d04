#include <diphase/matrix.hpp>

#include <Eigen/LU>

namespace diphase {
namespace {

/// With the identity in the dimensions that it does not have.
Eigen::Matrix3d completed(const Matrix& matrix) {
  Eigen::Matrix3d result = Eigen::Matrix3d::Identity();
  for (int row = 0; row < matrix.dimension; ++row) {
    for (int column = 0; column < matrix.dimension; ++column) {
      result(row, column) = matrix.rows[row][column];
    }
  }
  return result;
}

} // namespace

double Matrix::determinant() const { return completed(*this).determinant(); }

Matrix Matrix::inverse() const {
  const Eigen::Matrix3d values = completed(*this).inverse();
  Matrix result{dimension};
  for (int row = 0; row < dimension; ++row) {
    result.rows[row] = {values(row, 0), values(row, 1), values(row, 2)};
  }
  return result;
}

} // namespace diphase
