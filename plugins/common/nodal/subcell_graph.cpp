#include "subcell_graph.hpp"

#include <Eigen/LU>

namespace diphase {

SubcellGraph::SubcellGraph(const ReferenceCell& cell) {
  cell.shape == Shape::triangle ? link_nearest(cell) : link_along_lines(cell);
  for (int point = 0; point < cell.face_point_count(); ++point) {
    outer_ports.push_back({cell.face_points[point].node, cell.node_count() + point, 0.5, {}});
  }
  look_behind(cell);
  close_subcells(cell);
}

void SubcellGraph::add_link(int first, int second, double share, double conductance) {
  links.push_back({{{first, second, share, {}}, {second, first, 1.0 - share, {}}}});
  conductances_.push_back(conductance);
}

void SubcellGraph::link_along_lines(const ReferenceCell& cell) {
  const LineBasis& basis = cell.line;
  for (const auto& lines : cell.lines) {
    for (const NodeLine& line : lines) {
      double side = 0.0;
      for (int k = 0; k < cell.degree; ++k) {
        side += basis.weight(k);
        add_link(line.first + k * line.stride, line.first + (k + 1) * line.stride,
                 (side - basis.node(k)) / (basis.node(k + 1) - basis.node(k)),
                 cell.nodes[line.first].weight / basis.weight(0));
      }
    }
  }
}

/// The nodes of a triangle lie on a bent lattice, whose edges are their shortest distances.
void SubcellGraph::link_nearest(const ReferenceCell& cell) {
  std::vector<std::pair<int, int>> pairs;
  for (int second = 0; second < cell.node_count(); ++second) {
    for (int first = 0; first < second; ++first) {
      pairs.emplace_back(first, second);
    }
  }
  std::ranges::stable_sort(pairs, {}, [&](const auto& pair) {
    return static_cast<float>(
        norm(cell.regular(cell.nodes[pair.first].position - cell.nodes[pair.second].position)));
  });
  for (const auto& [first, second] : std::span(pairs).first(3 * cell.degree * (cell.degree + 1) / 2)) {
    add_link(first, second, 0.5, 1.0);
  }
}

/// By a least-squares gradient over the subcell's other sides. Along a line of nodes, only the opposite one counts.
void SubcellGraph::look_behind(const ReferenceCell& cell) {
  const int nodes = cell.node_count();
  std::vector<std::vector<Port*>> ports_of_nodes(nodes);
  for (auto& link : links) {
    for (Port& port : link) {
      ports_of_nodes[port.node].push_back(&port);
    }
  }
  for (Port& port : outer_ports) {
    ports_of_nodes[port.node].push_back(&port);
  }
  const auto way_across = [&](const Port& port) {
    const Point& from = cell.nodes[port.node].position;
    return cell.regular(port.across < nodes ? cell.nodes[port.across].position - from
                                            : 2.0 * (cell.face_points[port.across - nodes].position - from));
  };
  for (const auto& ports : ports_of_nodes) {
    for (Port* port : ports) {
      std::vector<const Port*> others;
      std::ranges::copy_if(ports, std::back_inserter(others), [&](const Port* other) {
        return other != port && (port->across < nodes || other->across < nodes);
      });
      if (others.empty()) {
        continue;
      }
      Matrix moments{cell.dimension};
      const auto weighted_way = [&](const Port* other) {
        return (1.0 / dot(way_across(*other), way_across(*other))) * way_across(*other);
      };
      for (const Port* other : others) {
        moments.add_outer(weighted_way(other), way_across(*other));
      }
      const Point probe = moments.inverse() * (port->share * way_across(*port));
      for (const Port* other : others) {
        if (const double factor = dot(probe, weighted_way(other)); std::abs(factor) > 1e-12) {
          port->behind.push_back({other->across, factor});
        }
      }
    }
  }
}

/// The areas are the currents of a network, which the face points feed.
void SubcellGraph::close_subcells(const ReferenceCell& cell) {
  const auto link_count = static_cast<Index>(links.size());
  Eigen::MatrixXd differences = Eigen::MatrixXd::Zero(link_count, cell.node_count());
  for (Index k = 0; k < link_count; ++k) {
    differences(k, links[k][0].node) = 1.0;
    differences(k, links[k][1].node) = -1.0;
  }
  Eigen::MatrixXd feeds = Eigen::MatrixXd::Zero(cell.node_count(), cell.face_point_count());
  for (int point = 0; point < cell.face_point_count(); ++point) {
    feeds(outer_ports[point].node, point) = -1.0;
  }
  const Eigen::MatrixXd currents =
      Eigen::VectorXd::Map(conductances_.data(), link_count).asDiagonal() * differences;
  // The constant fixes the mean potential, which is free.
  const Eigen::MatrixXd network = (differences.transpose() * currents).array() + 1.0 / cell.node_count();
  differences_ = differences;
  closure_ = currents * network.inverse();
  link_areas = closure_ * feeds;
}

Eigen::MatrixXd SubcellGraph::open_links(const Eigen::MatrixXd& guess, const Eigen::MatrixXd& outward,
                                         const Eigen::MatrixXd& spreadings) const {
  const Eigen::MatrixXd missing = spreadings - differences_.transpose().lazyProduct(guess);
  return guess + link_areas.lazyProduct(outward) + closure_.lazyProduct(missing);
}

} // namespace diphase
