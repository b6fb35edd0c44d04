// Runs checks, and keeps what they find.
#pragma once

#include "conformance.hpp"

#include <diphase/batch.hpp>

#include <random>
#include <stdexcept>

namespace diphase::conformance {

/// A check throws this where it cannot be made. Any other exception fails it.
class Skip : public std::runtime_error {
public:
  using std::runtime_error::runtime_error;
};

class Examiner {
public:
  explicit Examiner(PluginFindings& findings) : findings_(findings) {}

  /// Returns whether it passed.
  bool check(const std::string& name, const std::function<void()>& body);

  [[nodiscard]] const Claims& claims() const { return findings_.plugin->claims; }

  /// Uniform between the bounds, and the same in every run.
  [[nodiscard]] double random(double lower = 0.0, double upper = 1.0);
  /// Unit vectors.
  [[nodiscard]] Buffer random_directions(Index count, int dimension);

  /// Creates the plugin, and checks that it offers what it declares. Returns null if that fails, or if the plugin
  /// refuses this context.
  template <PluginInterface Interface>
  std::shared_ptr<Interface> create(const Choice& choice, const typename Interface::Context& context) {
    std::shared_ptr<Interface> object;
    const bool is_created = check_creation([&] {
      object = choice.create<Interface>(context);
      expect_offers(*object);
    });
    return is_created ? object : nullptr;
  }

  /// As `check`, but an InputError only skips it.
  bool check_unless_refused(const std::string& name, const std::function<void()>& body);
  bool check_creation(const std::function<void()>& body);
  /// Fails the plugin if it refused every context.
  void require_creation();

private:
  void expect_offers(const Extensible& object) const;

  PluginFindings& findings_;
  std::mt19937_64 generator_; // NOLINT(cert-msc32-c,cert-msc51-cpp)
};

using Description = std::function<std::string()>;

[[noreturn]] void fail(const std::string& message);

/// Fails with "WHAT is VALUE, but SOURCE gives EXPECTED, at STATE".
void expect_near(double value, double expected, double tolerance, const std::string& what, const char* source,
                 const Description& state);

/// Such as "density = 1, pressure = 2".
[[nodiscard]] std::string describe_point(const std::vector<std::string>& names, ConstBatch values, Index point);

/// Fails unless `kernel(first, count)` gives each point the same bits alone as among all `count` points.
void expect_independent_points(Index count, const std::function<Buffer(Index first, Index count)>& kernel,
                               const std::function<std::string(Index)>& state);

/// A batch with nothing but NaN in its padding.
[[nodiscard]] Buffer isolated(ConstBatch batch, Index first, Index count);

} // namespace diphase::conformance
