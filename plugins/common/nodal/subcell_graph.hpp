// The subcells of a reference cell as a small finite-volume mesh, with one subcell for each node.
#pragma once

#include "common/nodal/reference_cell.hpp"

namespace diphase {

class SubcellGraph {
public:
  explicit SubcellGraph(const ReferenceCell& cell);

  /// A side of a subcell. A place is a node, or the node count plus a face point for the node beyond that.
  struct Port {
    struct Term {
      int place;
      double factor;
    };

    int node;
    int across;
    double share;             ///< Of the way to the place across, at which the side lies.
    std::vector<Term> behind; ///< The change as far as the side, from the changes to other places.
  };

  /// The sides between two subcells, as each of them sees it.
  std::vector<std::array<Port, 2>> links;
  /// One for each face point. They look behind only within the cell.
  std::vector<Port> outer_ports;

  /// Maps the area vectors of the face points to those of the links, from their first node to their second. Each
  /// subcell is then closed, even in a curved cell.
  Eigen::MatrixXd link_areas;

  /// In a body that is not plane, the area vectors of a subcell add up to its integral of grad w instead. This
  /// corrects a guess at those of the links to that. All three arguments have a row for each vector.
  [[nodiscard]] Eigen::MatrixXd open_links(const Eigen::MatrixXd& guess, const Eigen::MatrixXd& outward,
                                           const Eigen::MatrixXd& spreadings) const;

private:
  void link_along_lines(const ReferenceCell& cell);
  void link_nearest(const ReferenceCell& cell);
  void add_link(int first, int second, double share, double conductance);
  void look_behind(const ReferenceCell& cell);
  void close_subcells(const ReferenceCell& cell);

  std::vector<double> conductances_; ///< Of each link, in proportion to its area.
  Eigen::MatrixXd differences_;      ///< Along each link, from the values at the nodes.
  Eigen::MatrixXd closure_;          ///< From what each subcell must lose through its links, to their areas.
};

} // namespace diphase
