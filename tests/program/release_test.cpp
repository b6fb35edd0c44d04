// What users made with a release must work in every later one. So the files in tests/releases never change.
#include "support/program.hpp"

#include <fmt/core.h>
#include <hdf5.h>

namespace diphase::test {
namespace {

/// The datasets of numbers below a group of an HDF5 file, by their paths. It shares no code with the program.
std::map<std::string, std::vector<double>> read_numbers(const std::filesystem::path& path, const char* group) {
  using Datasets = std::map<std::string, std::vector<double>>;
  const auto add = [](hid_t parent, const char* name, const H5L_info_t* /*link*/, void* datasets) -> herr_t {
    const hid_t object = H5Oopen(parent, name, H5P_DEFAULT);
    if (H5Iget_type(object) == H5I_DATASET) {
      const hid_t space = H5Dget_space(object);
      std::vector<double>& values = (*static_cast<Datasets*>(datasets))[name];
      values.resize(H5Sget_simple_extent_npoints(space));
      EXPECT_GE(H5Dread(object, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()), 0) << name;
      H5Sclose(space);
    }
    return H5Oclose(object);
  };
  Datasets datasets;
  const hid_t file = H5Fopen(path.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT);
  EXPECT_GE(H5Lvisit_by_name(file, group, H5_INDEX_NAME, H5_ITER_INC, add, &datasets, H5P_DEFAULT), 0) << path;
  H5Fclose(file);
  return datasets;
}

double mean_difference(const std::vector<double>& values, const std::vector<double>& reference) {
  double difference = 0.0;
  double size = 0.0;
  for (std::size_t k = 0; k < reference.size(); ++k) {
    difference += std::abs(values.at(k) - reference[k]);
    size += std::abs(reference[k]);
  }
  return difference / size;
}

class Release : public ProgramTest, public testing::WithParamInterface<std::string> {
protected:
  void SetUp() override {
    ASSERT_EQ(shell("cp -r '" DIPHASE_SOURCE "/tests/releases/" + GetParam() + "/.' .").status, 0);
  }

  void build_and_examine(const std::string& project) const {
    const Outcome build = shell("cmake -G Ninja -S " + project +
                                " -B built -D CMAKE_PREFIX_PATH='" DIPHASE_BUILD "' && cmake --build built");
    ASSERT_EQ(build.status, 0) << build.out << build.err;
    const Outcome kit = diphase("plugins test built");
    EXPECT_EQ(kit.status, 0) << kit.out << kit.err;
  }

  /// A restart that may take no step writes what it has restored into the next checkpoint.
  void expect_whole_restoration(const std::string& name, const std::string& command) const {
    const Outcome restored = diphase(command + name + " --restart --set time.max_steps=3");
    ASSERT_THAT(restored.err, mentions({"resuming from"})) << restored.out;
    const auto stored = read_numbers(folder / name / "checkpoints/000001.h5", "schemes");
    auto again = read_numbers(folder / name / "checkpoints/000002.h5", "schemes");
    ASSERT_THAT(stored, testing::Contains(testing::Key("hllc/state/conserved")));
    for (const auto& [key, values] : stored) {
      if (!key.ends_with("_seconds") && key.find("/table_lengths/") == std::string::npos) {
        EXPECT_EQ(again[key], values) << name << ": " << key;
      }
    }
  }

  /// The first steps were those of the release, so the two runs differ a little once a scheme has changed.
  void expect_to_run_on(const std::string& name, const std::string& command) const {
    const Outcome resumed = diphase(command + name + " --restart");
    ASSERT_EQ(resumed.status, 0) << resumed.out << resumed.err;
    ASSERT_EQ(diphase(command + "afresh").status, 0);
    for (const nlohmann::json schemes = read_json("afresh/summary.json")["schemes"];
         const auto& scheme : schemes.items()) {
      const std::string table = "/" + scheme.key() + "/final.csv";
      EXPECT_LT(mean_difference(read_csv(name + table).at("density"), read_csv("afresh" + table).at("density")),
                5e-3)
          << name << ": " << scheme.key();
    }
  }
};

TEST_P(Release, ItsCheckpointsAreRestoredWholeAndRunOn) {
  ASSERT_NO_FATAL_FAILURE(build_and_examine("plugin"));
  for (const std::string name : {"tube", "forest", "separate"}) {
    const std::string command = "run " + name + ".toml --plugin-path built -o ";
    expect_whole_restoration(name, command);
    expect_to_run_on(name, command);
  }
}

TEST_P(Release, ItsPluginsOfEveryKindBuildAndRunBesideTodaysSchemes) {
  ASSERT_NO_FATAL_FAILURE(build_and_examine("kinds"));
  for (const std::string name : {"gas", "flow"}) {
    const Outcome run = diphase(fmt::format("run kinds/{0}.toml --plugin-path built -o {0}", name));
    ASSERT_EQ(run.status, 0) << run.out << run.err;
    EXPECT_EQ(read_json(name + "/summary.json")["verdict"], "agree");
    EXPECT_LT(mean_difference(read_csv(name + "/frozen/frozen.csv").at("density"),
                              read_csv(name + "/rd/frozen.csv").at("density")),
              0.03);
  }
}

INSTANTIATE_TEST_SUITE_P(Versions, Release, testing::Values("0.1.0"), JoinedName());

} // namespace
} // namespace diphase::test
