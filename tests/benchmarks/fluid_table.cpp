// Evaluates the helmholtz plugin for scripts/compare-coolprop. Usage: diphase_fluid_table MODE OPTION
//
//   states      reads lines of a density and a temperature, and prints the pressure, energy and speed of sound
//   time        reads the same, and prints the nanoseconds for one evaluation
//   saturation  reads temperatures, and prints the pressure and the densities of the liquid and the vapour
#include "common/thermo/saturation.hpp"
#include "engine/case/case.hpp"

#include <diphase/substance.hpp>

#include <fmt/core.h>

#include <chrono>
#include <iostream>
#include <iterator>

namespace diphase {
namespace {

void print_states(const Eos& eos, const std::vector<double>& numbers) {
  for (std::size_t k = 0; k + 1 < numbers.size(); k += 2) {
    const auto at = Substance(eos).properties(numbers[k], numbers[k + 1]);
    fmt::print("{} {} {}\n", at.pressure, at.energy,
               std::sqrt(sound_speed_squared(at, {numbers[k], numbers[k + 1]})));
  }
}

void print_time(const Eos& eos, const std::vector<double>& numbers) {
  Buffer states(static_cast<Index>(numbers.size() / 2), 2);
  Buffer properties(batch_size, width_of<Properties<Pack>>);
  for (std::size_t k = 0; k < numbers.size(); ++k) {
    states[static_cast<int>(k % 2)][k / 2] = numbers[k];
  }
  std::chrono::duration<double, std::nano> quickest(HUGE_VAL);
  for (int repeat = 0; repeat < 20; ++repeat) {
    const auto start = std::chrono::steady_clock::now();
    for_each_batch(states.size(), [&](Index first, Index count) {
      eos.evaluate(states.view().slice(first, count), properties.first(count));
    });
    quickest = std::min<decltype(quickest)>(quickest, std::chrono::steady_clock::now() - start);
  }
  fmt::print("{}\n", quickest.count() / states.size());
}

void print_saturation(const Saturation& saturation, const std::vector<double>& temperatures) {
  for (const double temperature : temperatures) {
    const auto point = saturation.at(temperature).value_or(Saturation::Point{NAN, NAN, {NAN, NAN}, {}});
    fmt::print("{} {} {}\n", point.pressure, 1.0 / point.volume[0], 1.0 / point.volume[1]);
  }
}

void print_table(const std::string& mode, const std::string& option) {
  Catalogue catalogue(std::vector<std::filesystem::path>{});
  const auto eos = [&](const char* phase) {
    return parse_choice(Kind::eos, fmt::format("{{type='helmholtz', {}, phase='{}'}}", option, phase), catalogue)
        .create<Eos>({});
  };
  const std::vector<double> numbers(std::istream_iterator<double>(std::cin), {});
  if (mode == "saturation") {
    print_saturation(Saturation(std::array{Phase{"liquid", eos("liquid")}, Phase{"vapour", eos("vapour")}}),
                     numbers);
  } else {
    (mode == "time" ? print_time : print_states)(*eos("any"), numbers);
  }
}

} // namespace
} // namespace diphase

int main(int argc, char** argv) {
  try {
    const std::vector<std::string> arguments(argv, argv + argc);
    diphase::print_table(arguments.at(1), arguments.at(2));
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
