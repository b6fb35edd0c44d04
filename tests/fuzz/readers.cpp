// A libFuzzer target for the readers that diphase wrote itself. scripts/fuzz builds and runs it.
//
// The first byte picks the reader. Any input may be refused, but only with an InputError.
#include "../../plugins/eos/helmholtz/fluid.hpp"
#include "engine/case/case.hpp"
#include "workflows/compare/reference_table.hpp"

#include <diphase/text.hpp>

#include <spdlog/spdlog.h>

namespace {

using namespace diphase;

/// What was read must be written so that it reads back as itself.
void read_case_text(const std::string& text, const CaseOverrides& overrides) {
  const std::string written = to_toml(parse_case(text, "case.toml", overrides));
  try {
    if (to_toml(parse_case(written, "case.toml")) != written) {
      throw std::logic_error("the case changes as it is read again:\n" + written);
    }
  } catch (const InputError& error) {
    throw std::logic_error(error.what() + ("\n" + written));
  }
}

void read(char reader, const std::string& text) {
  static const std::string sod = read_text(shipped_data_folder() / "euler" / "sod.toml");
  // A case may load libraries and run Gmsh's scripts, and random ones must not.
  if (text.find("plugin_path") != std::string::npos || plain_name(text).find("gmsh") != std::string::npos) {
    return;
  }
  if (reader == 'c') {
    read_case_text(text, {});
  } else if (reader == 's') {
    read_case_text(sod, {.settings = {text}});
  } else if (reader == 't') {
    (void)parse_reference_table(text, "table.csv", Layout(2, {{"density"}, {"velocity", "", true}}), 2);
  } else if (reader == 'f') {
    (void)parse_fluid(text, "fluid.json");
  }
}

} // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer sets the name.
extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  spdlog::set_level(spdlog::level::off);
  try {
    if (size > 0) {
      read(bytes[0], decode_text({bytes + 1, size - 1}, "input"));
    }
    return 0;
  } catch (const InputError&) {
    return 0;
  }
}
