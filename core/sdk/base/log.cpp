#include "log.hpp"

#include <spdlog/spdlog.h>

#include <array>

namespace diphase {
namespace {

Log* log_in_scope = nullptr;

void write_to_spdlog(LogLevel level, const std::string& message) {
  constexpr std::array levels{spdlog::level::debug, spdlog::level::info, spdlog::level::warn, spdlog::level::err};
  spdlog::log(levels.at(static_cast<std::size_t>(level)), spdlog::string_view_t(message));
}

} // namespace

Log::Scope::Scope(Log* log) : outer_(log_in_scope) {
  if (log != nullptr) {
    log_in_scope = log;
  }
}

Log::Scope::~Scope() { log_in_scope = outer_; }

Log& Log::current() {
  static Log of_process(write_to_spdlog);
  return log_in_scope != nullptr ? *log_in_scope : of_process;
}

void Log::write_once(LogLevel level, const std::string& message) {
  if (written_.insert(message).second) {
    write(level, message);
  }
}

} // namespace diphase
