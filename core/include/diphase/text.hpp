// Helpers for messages that tell a user what to write instead.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace diphase {

/// Such as "'a', 'b' and 'c'".
[[nodiscard]] std::string quoted_list(std::span<const std::string> words, std::string_view last = "and");

/// Whether `word` could be a slip for `intended`.
[[nodiscard]] bool resembles(std::string_view word, std::string_view intended);

/// Such as "Did you mean 'gamma'? The choices are 'gamma' and 'cv'."
[[nodiscard]] std::string suggestion(std::string_view word, std::span<const std::string> choices);

} // namespace diphase
