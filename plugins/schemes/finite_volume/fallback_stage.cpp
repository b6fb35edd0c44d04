#include "fallback_stage.hpp"

namespace diphase {
namespace {

/// How far the unlimited and the first-order update differ at a jump of 1 that lies over three cells, over the
/// Courant number.
constexpr double response_by_cfl = 0.08;

Adjacency each_by_itself(Index count) {
  Adjacency rows;
  for (Index row = 0; row < count; ++row) {
    rows.add_row(std::array{row});
  }
  return rows;
}

/// The update of a cell depends on the slopes of these.
Adjacency with_face_neighbours(const Mesh& mesh) {
  const Connectivity& connectivity = mesh.connectivity();
  Adjacency rows;
  std::vector<Index> row;
  for (Index cell = 0; cell < mesh.cell_count(); ++cell) {
    row.assign(1, cell);
    for (const Index face : connectivity.cell_faces[cell]) {
      if (face >= connectivity.boundary_face_count) {
        row.push_back(connectivity.across(face, cell));
      }
    }
    rows.add_row(row);
  }
  return rows;
}

} // namespace

/// The cells of the mesh, as a limiter sees them.
struct FallbackStage::Judged {
  explicit Judged(const Scheme::Context& context)
      : mesh(context.mesh), themselves(each_by_itself(mesh.elements().cells.size())),
        stencils(with_face_neighbours(mesh)), point_filter(context.model, mesh.elements().cells, stencils),
        changed(themselves.size()) {}

  [[nodiscard]] Cascade make_cascade(const Scheme::Context& context, const Limiter& limiter, double cfl) {
    return {context,
            limiter,
            {"fv_level", "limited_cells", true},
            [&] {
              neighbours = mesh.elements().cell_vertices.neighbours_through(mesh.connectivity().vertex_cells);
              neighbours.sort_rows(mesh.elements().cells.ids());
              return PointGraph{mesh, mesh.connectivity().centres, themselves, themselves, neighbours};
            },
            {mesh, themselves, themselves.size(), response_by_cfl * cfl}};
  }

  const Mesh& mesh;
  Adjacency themselves;
  Adjacency stencils;
  Adjacency neighbours;
  PointFilter point_filter;
  IndexSet changed;
};

FallbackStage::FallbackStage(const Scheme::Context& context, Sweep& sweep, const Limiter& limiter, double cfl,
                             const double*& levels)
    : sweep_(sweep), levels_(levels), outflow_size_(context.boundaries.size() * context.model.width()),
      judged_(limiter.offers(Reconstruction::name) ? nullptr : std::make_unique<Judged>(context)),
      cascade_(judged_ ? judged_->make_cascade(context, limiter, cfl)
                       : Cascade(Ladder(sweep.cells(), context.registry,
                                        std::bind_front(&Sweep::add_neighbours, &sweep)),
                                 context.registry.profile().task("checks"))) {}

FallbackStage::~FallbackStage() = default;

StageResult FallbackStage::solve(const Stage& stage) {
  // A limiter compares each stage with its base, and a cell that it has lowered stays so until the next base.
  if (!judged_ || stage.starts_from_base()) {
    if (cascade_.reads_ghosts()) {
      sweep_.cells().update_ghosts(stage.current);
    }
    cascade_.begin(stage.current);
  }
  stage_ = stage;
  const std::vector<Violation>& remaining = cascade_.solve(*this, sweep_.cells().owned());
  return {result_.outflow, remaining};
}

/// The sweep takes all cells each time, but only those around `cells` come out differently.
Candidate FallbackStage::recompute(const IndexSet& cells, const double* levels) {
  stage_.levels = levels_ = levels;
  result_ = {std::vector(outflow_size_, 0.0), {}};
  if (!judged_) {
    sweep_.advance(stage_, result_);
    return {stage_.next, cascade_.all_cells(), result_.violations};
  }
  ranks::together([&] { sweep_.advance(stage_, result_); });
  IndexSet& changed = judged_->changed;
  if (cells.is_full()) {
    changed.fill();
  } else {
    changed.clear();
    for (const Index cell : cells) {
      changed.insert(cell);
      sweep_.add_neighbours(cell, changed);
    }
    std::erase_if(result_.violations,
                  [&](const Violation& violation) { return !changed.contains(violation.point); });
  }
  if (cascade_.reads_ghosts()) {
    sweep_.cells().update_ghosts(changed);
    sweep_.cells().update_ghosts(stage_.next);
  }
  return {stage_.next, changed, result_.violations};
}

Candidate FallbackStage::filter(const IndexSet& cells, const double* levels, Filter& filter, double* weights) {
  return judged_->point_filter.apply({*this, stage_.next, stage_.weight * stage_.interval.duration}, cells, levels,
                                     filter, std::span(weights, sweep_.cells().owned()));
}

} // namespace diphase
