#include "log.hpp"

#include <diphase/error.hpp>

namespace diphase {

std::string Location::text() const { return line > 0 ? origin + ":" + std::to_string(line) : origin; }

InputError::InputError(const std::string& message) : std::runtime_error(message) {}

InputError::InputError(const Location& where, const std::string& message)
    : std::runtime_error(where.text() + ": " + message), has_location_(true) {}

void warn(const Location& where, const std::string& message) {
  Log::current().write_once(LogLevel::warning, where.origin.empty() ? message : where.text() + ": " + message);
}

} // namespace diphase
