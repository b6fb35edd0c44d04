// JSON as diphase writes it.
#pragma once

#include <nlohmann/json.hpp>

namespace diphase {

using Json = nlohmann::ordered_json;

/// A name from the file system need not be UTF-8, and must not cost the user a result.
inline std::string json_text(const Json& json, int indent = 2) {
  return json.dump(indent, ' ', false, Json::error_handler_t::replace) + "\n";
}

} // namespace diphase
