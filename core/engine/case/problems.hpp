// Gathers the errors of a case, so that its author sees them all at once.
#pragma once

#include <diphase/error.hpp>

#include <algorithm>
#include <sstream>
#include <string>
#include <vector>

namespace diphase {

class Problems {
public:
  /// Returns whether the work went through.
  template <class Work>
  bool attempt(const Work& work) {
    try {
      work();
      return true;
    } catch (const InputError& error) {
      add(error);
      return false;
    }
  }

  /// One that was gathered itself has a line for each. Of two at one place that start alike, the first stands.
  void add(const InputError& error) {
    std::istringstream text(error.what());
    for (std::string line; std::getline(text, line) && lines_.size() < most_lines;) {
      if (std::ranges::count(lines_, start_of(line), start_of) == 0) {
        lines_.push_back(line);
      }
    }
    have_locations_ = have_locations_ || error.has_location();
  }

  [[nodiscard]] bool empty() const { return lines_.empty(); }

  /// As one InputError.
  void throw_if_any() const {
    std::string text;
    for (const std::string& line : lines_) {
      text += (text.empty() ? "" : "\n") + line;
    }
    if (!empty()) {
      // Only this constructor marks the error as located.
      const std::size_t colon = text.find(": ");
      throw have_locations_ ? InputError({text.substr(0, colon)}, text.substr(colon + 2)) : InputError(text);
    }
  }

private:
  static constexpr std::size_t most_lines = 100;

  /// Up to any position, since two searches may find one fault in different cells.
  static std::string_view start_of(std::string_view line) { return line.substr(0, line.find(" x = ")); }

  std::vector<std::string> lines_;
  bool have_locations_ = false;
};

} // namespace diphase
