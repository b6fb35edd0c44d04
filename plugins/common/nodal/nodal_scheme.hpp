// What the DG schemes share: a conserved state at the nodes of a NodalSpace.
#pragma once

#include "nodal_polynomials.hpp"
#include "nodal_transfer.hpp"

namespace diphase {

inline Option degree_option() {
  return {.name = "degree",
          .type = Option::Type::integer,
          .default_value = std::int64_t{2},
          .range = {0, max_degree},
          .help = "Of the polynomials. Triangles take up to 3."};
}

class NodalScheme : public Scheme, public Transfer {
public:
  NodalScheme(const Context& context, int degree);

  void initialise(const PointFunction& initial_state) override { sample(initial_state, unknowns().conserved); }
  [[nodiscard]] Unknowns unknowns() final { return unknowns_in(state); }
  [[nodiscard]] Sites sites() const final { return Sites::gauss_nodes; }
  [[nodiscard]] std::unique_ptr<Calculus>
  calculus(const Mesh& mesh, std::span<const std::shared_ptr<const Boundary>> boundaries) final;
  void cell_means(const PointFunction& function, std::span<const Index> cells, Batch means) final {
    polynomials_.find_means(function, cells, means);
  }
  [[nodiscard]] const CellPolynomials* polynomials() const final { return &polynomials_; }

  [[nodiscard]] Transfer* transfer() final { return transfer_ ? this : nullptr; }
  [[nodiscard]] Buffer split(std::span<const Piece> pieces) final { return transfer_->split(pieces); }
  void join(std::span<const Piece> pieces, ConstBatch rows) override { transfer_->join(pieces, rows); }

protected:
  [[nodiscard]] Unknowns unknowns_in(Buffer& states) const;
  /// Takes a function from positions to primitive states.
  void sample(const PointFunction& function, Batch conserved) const;

  const Model& model;
  NodalSpace space;
  Buffer inverse_lengths; ///< For each owned node, that of its cell.
  Buffer& state;

private:
  NodalPolynomials polynomials_;
  std::unique_ptr<NodalTransfer> transfer_;
};

} // namespace diphase
