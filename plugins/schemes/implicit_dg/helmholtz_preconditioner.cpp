#include "helmholtz_preconditioner.hpp"

#include <diphase/ranks.hpp>

namespace diphase {
namespace {

/// The factor by which a coefficient may drift before the preconditioner is built anew.
constexpr double most_drift = 1.5;

/// The ratio of the diagonal to the masses at which multigrid starts to pay.
constexpr double multigrid_stiffness = 30.0;

bool has_drifted(const ConstRow& before, const ConstRow& now) {
  return (before > most_drift * now).any() || (now > most_drift * before).any();
}

} // namespace

void apply_helmholtz(ConstBatch masses, InteriorPenalty& term, ConstBatch values, Batch results) {
  term.find_losses(values, {}, results);
  for (int k = 0; k < values.width(); ++k) {
    row(results, k) += row(masses) * row(values, k);
  }
}

class HelmholtzPreconditioner::Multigrid {
public:
  explicit Multigrid(HelmholtzPreconditioner& owner)
      : owner_(owner), vertices_(owner.calculus_),
        map_{owner.calculus_.size(), 1, [&owner](ConstBatch values, Batch results) {
               apply_helmholtz(owner.masses_, owner.laplacian_, values, results);
             }} {
    using petsc::check;
    map_.wrap(matrix_);
    check(MatCreateVecs(matrix_, input_.place(), output_.place()));
    check(MatCreateAIJ(petsc::world(), map_.points, map_.points, PETSC_DETERMINE, PETSC_DETERMINE, 1, nullptr, 0,
                       nullptr, diagonal_.place()));
    check(PCCreate(petsc::world(), cycle_.place()));
    check(PCSetType(cycle_, PCMG));
    check(PCMGSetLevels(cycle_, 2, nullptr));
    check(PCMGSetInterpolation(cycle_, 1, vertices_.interpolation()));
    // Left to itself, PETSc would not transpose a square one.
    check(MatCreateTranspose(vertices_.interpolation(), restriction_.place()));
    check(PCMGSetRestriction(cycle_, 1, restriction_));
    set_up_smoother();
    set_up_coarse_solver();
  }

  void update() {
    using petsc::check;
    Buffer masses = owner_.laplacian_.boundary_penalties();
    row(masses) += row(owner_.masses_);
    vertices_.assemble(owner_.laplacian_.coefficients(), masses);
    petsc::write(owner_.diagonal_, input_);
    check(MatDiagonalSet(diagonal_, input_, INSERT_VALUES));
    // This tells PETSc that the map has changed.
    check(MatAssemblyBegin(matrix_, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(matrix_, MAT_FINAL_ASSEMBLY));
    check(KSPSetOperators(level(0), vertices_.matrix(), vertices_.matrix()));
    check(KSPSetOperators(level(1), matrix_, diagonal_));
    check(PCSetOperators(cycle_, matrix_, matrix_));
    check(PCSetUp(cycle_));
  }

  void apply(ConstBatch residual, Batch correction) {
    petsc::write(residual, input_);
    petsc::check(PCApply(cycle_, input_, output_));
    petsc::read(output_, correction);
  }

private:
  [[nodiscard]] KSP level(int number) const {
    KSP solver = nullptr;
    petsc::check(PCMGGetSmoother(cycle_, number, &solver));
    return solver;
  }

  [[nodiscard]] PC preconditioner_of(int number) const {
    PC inner = nullptr;
    petsc::check(KSPGetPC(level(number), &inner));
    return inner;
  }

  /// The higher the degree, the more of the spectrum is left to it.
  void set_up_smoother() const {
    using petsc::check;
    const int sweeps = std::max(owner_.calculus_.space.degree(), 2);
    check(KSPSetType(level(1), KSPCHEBYSHEV));
    check(KSPChebyshevEstEigSet(level(1), 0.0, 0.4 / (sweeps * sweeps), 0.0, 1.15));
    check(KSPSetTolerances(level(1), PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, sweeps));
    check(PCSetType(preconditioner_of(1), PCJACOBI));
  }

  void set_up_coarse_solver() const {
    using petsc::check;
    check(KSPSetType(level(0), KSPPREONLY));
    check(PCSetType(preconditioner_of(0), PCHYPRE));
    check(PCHYPRESetType(preconditioner_of(0), "boomeramg"));
    // hypre's own advice for sparse coarse levels.
    for (const auto& [name, value] :
         {std::pair("coarsen_type", "HMIS"), {"interp_type", "ext+i"}, {"P_max", "4"}}) {
      check(PetscOptionsSetValue(nullptr, (std::string("-mg_coarse_pc_hypre_boomeramg_") + name).c_str(), value));
    }
    check(PCSetFromOptions(preconditioner_of(0)));
  }

  HelmholtzPreconditioner& owner_;
  VertexSpace vertices_;
  petsc::Map map_;
  petsc::OwnedMat matrix_;
  petsc::OwnedMat diagonal_;
  petsc::OwnedMat restriction_;
  petsc::OwnedVec input_;
  petsc::OwnedVec output_;
  petsc::OwnedPc cycle_;
};

HelmholtzPreconditioner::HelmholtzPreconditioner(const NodalCalculus& calculus)
    : calculus_(calculus), laplacian_(calculus, fourier_law()), masses_(calculus.at_nodes()) {}

HelmholtzPreconditioner::~HelmholtzPreconditioner() = default;

void HelmholtzPreconditioner::update(ConstBatch masses, const InteriorPenalty& term) {
  std::vector<Held> held = term.held();
  std::ranges::replace(held, Held::normal, Held::all);
  if (!ranks::any(held != laplacian_.held() || has_drifted(row(std::as_const(masses_)), row(masses)) ||
                  has_drifted(laplacian_.coefficients(), term.coefficients()))) {
    return;
  }
  copy(masses, masses_);
  laplacian_.set(term.coefficients().data(), std::move(held));
  diagonal_ = laplacian_.diagonal();
  row(diagonal_) += row(masses_);
  uses_multigrid_ = ranks::any((row(diagonal_) > multigrid_stiffness * row(masses_)).any());
  if (uses_multigrid_) {
    if (!multigrid_) {
      multigrid_ = std::make_unique<Multigrid>(*this);
    }
    multigrid_->update();
  }
}

void HelmholtzPreconditioner::apply(ConstBatch residuals, Batch corrections) {
  for (int k = 0; k < residuals.width(); ++k) {
    if (uses_multigrid_) {
      multigrid_->apply(residuals.components(k, 1), corrections.components(k, 1));
    } else {
      row(corrections, k) = row(residuals, k) / row(diagonal_);
    }
  }
}

} // namespace diphase
