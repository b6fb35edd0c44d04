#include <diphase/driver/summary.hpp>

#include <nlohmann/json.hpp>

namespace diphase {

std::string to_json(const Summary& summary) {
  using Json = nlohmann::ordered_json;
  Json json{{"format", 1},
            {"title", summary.title},
            {"ranks", summary.ranks},
            {"verdict", nullptr},
            {"tolerance", summary.tolerance}};
  if (summary.verdict() != Summary::Verdict::none) {
    json["verdict"] = summary.verdict() == Summary::Verdict::agree ? "agree" : "disagree";
  }
  if (summary.failure) {
    json["failure"] = *summary.failure;
  }
  for (const auto& scheme : summary.schemes) {
    json["schemes"][scheme.name] = {{"cells", scheme.cells},
                                    {"steps", scheme.steps},
                                    {"time", scheme.time},
                                    {"solve_seconds", scheme.solve_seconds},
                                    {"ns_per_cell_stage", scheme.ns_per_cell_stage},
                                    {"conservation", scheme.conservation},
                                    {"fallbacks", scheme.fallbacks}};
  }
  json["differences"] = Json::array();
  for (const auto& difference : summary.differences) {
    Json fields = Json::object();
    for (const auto& [field, norms, decides] : difference.fields) {
      fields[field] = {{"l1", norms.l1}, {"l2", norms.l2}, {"linf", norms.linf}};
    }
    json["differences"].push_back({{"a", difference.a}, {"b", difference.b}, {"fields", fields}});
  }
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

} // namespace diphase
