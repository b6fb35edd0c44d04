// The publications that several plugins cite.
#pragma once

namespace diphase::citations {

inline constexpr const char* bacigaluppi_four_equation =
    "Bacigaluppi, Carlier, Pelanti, Congedo and Abgrall, Assessment of a non-conservative four-equation "
    "multiphase system with phase transition";

inline constexpr const char* bacigaluppi_kapila =
    "Bacigaluppi, Abgrall and Kaman (2017), Hybrid explicit residual distribution scheme for compressible "
    "multiphase flows";

inline constexpr const char* orlando =
    "Orlando, Modelling and simulations of two-phase flows including geometric variables";

inline constexpr const char* sirianni =
    "Sirianni, Re and Abgrall (2024), Mixture-conservative temperature-based Baer-Nunziato solver for efficient "
    "full-disequilibrium simulations of real fluids";

inline constexpr const char* wakimura =
    "Wakimura, Aoki and Xiao (2024), A low-dissipation numerical method based on boundary variation "
    "diminishing principle for compressible gas-liquid two-phase flows with phase change on unstructured grid";

} // namespace diphase::citations
