#include "shown_fields.hpp"

#include <diphase/cell_map.hpp>

namespace diphase {
namespace {

/// Of the central differences in a reference cell.
constexpr double nudge = 1e-5;

} // namespace

ShownFields::ShownFields(const Case& description, Simulation& simulation)
    : simulation_(simulation), layout_(simulation.model().variables().fields), own_width_(layout_.width()) {
  if (!description.output.vorticity) {
    return;
  }
  const std::vector<int> velocity = layout_.components_of("velocity");
  if (velocity.size() < 2) {
    throw InputError(Location{description.file.string()},
                     "'vorticity' needs a field 'velocity' in 2D or 3D. Remove it from [output].");
  }
  velocity_ = velocity.front();
  std::vector<Quantity> quantities(layout_.begin(), layout_.end());
  quantities.push_back({"vorticity", "1/s", mesh().dimension() == 3});
  layout_ = Layout(mesh().dimension(), quantities);
}

bool ShownFields::has_slopes() const {
  return simulation_.polynomials() != nullptr && simulation_.polynomials()->degree() > 0;
}

Buffer ShownFields::widened(Buffer fields) const {
  if (!velocity_) {
    return fields;
  }
  Buffer result(fields.size(), layout_.width());
  copy(fields, result);
  return result;
}

/// Row k of the gradient is the derivative of the velocity along the axis k.
void ShownFields::put_curl(const Matrix& gradient, Batch values, Index point) const {
  const Point curl = gradient.curl();
  const int count = layout_.width() - own_width_;
  for (int k = 0; k < count; ++k) {
    values[own_width_ + k][point] = curl[max_dimension - count + k];
  }
}

Buffer ShownFields::samples(std::span<const Index> cells, std::span<const Point> points) const {
  Buffer values = widened(simulation_.field_samples(cells, points));
  if (!velocity_) {
    return values;
  }
  const int dimension = mesh().dimension();
  std::vector<Point> around;
  for (const Point& point : points) {
    for (int k = 0; k < 2 * dimension; ++k) {
      around.push_back(point + (k % 2 == 0 ? nudge : -nudge) * Point::unit(k / 2));
    }
  }
  for (Index k = 0, point = 0; k < std::ssize(cells); ++k) {
    const Buffer beside = simulation_.field_samples(cells.subspan(k, 1), around);
    const ConstBatch velocities = beside.view().components(*velocity_, dimension);
    const CellMap map(mesh().elements(), cells[k]);
    for (Index j = 0; j < std::ssize(points); ++j, ++point) {
      const Matrix inverse = map.tangents(points[j]).inverse();
      Matrix gradient{dimension};
      for (int along = 0; along < dimension; ++along) {
        const Index ahead = 2 * (j * dimension + along);
        gradient.add_outer(inverse * Point::unit(along),
                           (0.5 / nudge) * (get_point(velocities, ahead) - get_point(velocities, ahead + 1)));
      }
      put_curl(gradient, values, point);
    }
  }
  return values;
}

Buffer ShownFields::means() const {
  Buffer values = widened(simulation_.field_means());
  if (velocity_) {
    has_slopes() ? add_means_of_curls(values) : add_curls_of_means(values);
  }
  return values;
}

void ShownFields::add_means_of_curls(Batch means) const {
  std::map<Shape, std::vector<ReferencePoint>> rules;
  for (Index cell = 0; cell < mesh().cell_count(); ++cell) {
    const Shape shape = mesh().elements().shapes[cell];
    if (!rules.contains(shape)) {
      rules[shape] = gauss_rule(shape, simulation_.polynomials()->degree() + 1);
    }
    std::vector<Point> points;
    std::ranges::transform(rules[shape], std::back_inserter(points), &ReferencePoint::position);
    const Buffer values = samples(std::span(&cell, 1), points);
    const CellMap map(mesh().elements(), cell);
    for (Index j = 0; j < values.size(); ++j) {
      const double share = rules[shape][j].weight * map.tangents(points[j]).determinant() *
                           mesh().geometry().weight(map.position(points[j])) /
                           simulation_.polynomials()->volume(cell);
      for (int k = own_width_; k < means.width(); ++k) {
        means[k][cell] += share * values[k][j];
      }
    }
  }
}

/// By least squares over the cells that share a vertex.
void ShownFields::add_curls_of_means(Batch means) const {
  const int dimension = mesh().dimension();
  const Elements& elements = mesh().elements();
  const Connectivity& connectivity = mesh().connectivity();
  Buffer velocities(elements.cells.size(), dimension);
  copy(means.components(velocity_.value_or(0), dimension), velocities);
  elements.cells.update_ghosts(velocities);
  for (Index cell = 0; cell < mesh().cell_count(); ++cell) {
    Variation variation(dimension);
    for (const Index vertex : elements.cell_vertices[cell]) {
      for (const Index other : connectivity.vertex_cells[vertex]) {
        if (other != cell) {
          variation.add(connectivity.centres[other] - connectivity.centres[cell],
                        get_point(velocities, other) - get_point(velocities, cell));
        }
      }
    }
    put_curl(variation.gradient(), means, cell);
  }
}

Buffer ShownFields::at(std::span<const Index> cells, std::span<const Point> positions) const {
  if (!has_slopes() && !velocity_) {
    return simulation_.field_means(cells);
  }
  Buffer values(static_cast<Index>(cells.size()), layout_.width());
  if (!has_slopes()) {
    pick(means(), cells, values);
    return values;
  }
  for (Index k = 0; k < values.size(); ++k) {
    const Point reference = CellMap(mesh().elements(), cells[k]).reference_of(positions[k]);
    copy_point(samples(cells.subspan(k, 1), std::span(&reference, 1)), 0, values, k);
  }
  return values;
}

} // namespace diphase
