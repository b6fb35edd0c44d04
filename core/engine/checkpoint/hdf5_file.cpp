#include "hdf5_file.hpp"

#include <fcntl.h>
#include <hdf5.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <utility>

namespace diphase {
namespace {

/// The innermost message on the library's stack of errors. If a system call failed, only its reason.
std::string hdf5_reason() {
  std::string reason = "HDF5 gives no reason";
  const auto keep = [](unsigned depth, const H5E_error2_t* error, void* text) {
    if (depth == 0) {
      *static_cast<std::string*>(text) = error->desc;
    }
    return herr_t{0};
  };
  H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep, &reason);
  const std::string marker = "error message = '";
  if (const std::size_t at = reason.find(marker); at != std::string::npos) {
    reason.erase(0, at + marker.size());
    return reason.substr(0, reason.find('\''));
  }
  return reason.substr(0, reason.find('\n'));
}

template <class Status>
Status checked(Status status) {
  if (status < 0) {
    throw Hdf5Error(hdf5_reason());
  }
  return status;
}

class Handle {
public:
  explicit Handle(hid_t id) : id_(checked(id)) {}
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() { H5Idec_ref(id_); }

  operator hid_t() const { return id_; }

private:
  hid_t id_;
};

Handle create_dataset(hid_t file, const std::string& name, hid_t type, hid_t space, hid_t layout) {
  const Handle links(H5Pcreate(H5P_LINK_CREATE));
  checked(H5Pset_create_intermediate_group(links, 1));
  return Handle(H5Dcreate2(file, name.c_str(), type, space, links, layout, H5P_DEFAULT));
}

/// Calls `transfer(dataset, memory, selection, component)` for each row of a block.
template <class Transfer>
void for_each_row(hid_t file, const std::string& name, GlobalId first, ConstBatch block, const Transfer& transfer) {
  const Handle dataset(H5Dopen2(file, name.c_str(), H5P_DEFAULT));
  const Handle selection(H5Dget_space(dataset));
  const std::array<hsize_t, 2> extent{1, static_cast<hsize_t>(block.size())};
  const Handle memory(H5Screate_simple(2, extent.data(), nullptr));
  for (int component = 0; component < block.width(); ++component) {
    const std::array<hsize_t, 2> start{static_cast<hsize_t>(component), static_cast<hsize_t>(first)};
    checked(H5Sselect_hyperslab(selection, H5S_SELECT_SET, start.data(), nullptr, extent.data(), nullptr));
    checked(transfer(dataset, memory, selection, component));
  }
}

} // namespace

Hdf5File::Hdf5File(const std::filesystem::path& path, Mode mode) : path_(path) {
  // After a full disk, the library crashes if it tries to close the file again at exit.
  [[maybe_unused]] static const herr_t no_clean_up = H5dont_atexit();
  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  const Handle access(H5Pcreate(H5P_FILE_ACCESS));
  // This format checksums its own structure. Without a cache, a failed write shows at once. No one else has
  // the file open, and some cluster file systems cannot lock.
  checked(H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110));
  checked(H5Pset_cache(access, 0, 0, 0, 1.0));
  checked(H5Pset_file_locking(access, false, true));
  file_ = checked(mode == Mode::create ? H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, access)
                                       : H5Fopen(path.c_str(), H5F_ACC_RDONLY, access));
}

Hdf5File::~Hdf5File() {
  if (file_ >= 0) {
    H5Fclose(file_);
  }
}

void Hdf5File::close() {
  checked(H5Fclose(std::exchange(file_, -1)));
  const int descriptor = open(path_.c_str(), O_RDONLY);
  const int error = fsync(descriptor) == 0 ? 0 : errno;
  ::close(descriptor);
  if (error != 0) {
    throw Hdf5Error(std::generic_category().message(error));
  }
}

void Hdf5File::write_text(const std::string& name, const std::string& text) const {
  const Handle type(H5Tcopy(H5T_C_S1));
  checked(H5Tset_size(type, text.size() + 1));
  checked(H5Tset_cset(type, H5T_CSET_UTF8));
  const Handle dataset = create_dataset(file_, name, type, Handle(H5Screate(H5S_SCALAR)), H5P_DEFAULT);
  checked(H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, text.c_str()));
  checked(H5Dflush(dataset));
}

std::string Hdf5File::read_text(const std::string& name) const {
  const Handle dataset(H5Dopen2(file_, name.c_str(), H5P_DEFAULT));
  const Handle type(H5Dget_type(dataset));
  if (H5Tget_class(type) != H5T_STRING || H5Sget_simple_extent_npoints(Handle(H5Dget_space(dataset))) != 1) {
    throw Hdf5Error(name + " is not a text");
  }
  std::string text(H5Tget_size(type), '\0');
  checked(H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, text.data()));
  return text.substr(0, text.find('\0'));
}

void Hdf5File::write_numbers(const std::string& name, std::span<const double> numbers) const {
  create_table(name, 1, std::ssize(numbers));
  if (!numbers.empty()) {
    write_block(name, 0, {numbers.data(), static_cast<Index>(numbers.size()), 1, 0});
  }
}

std::vector<double> Hdf5File::read_numbers(const std::string& name) const {
  const Handle dataset(H5Dopen2(file_, name.c_str(), H5P_DEFAULT));
  std::vector<double> numbers(checked(H5Sget_simple_extent_npoints(Handle(H5Dget_space(dataset)))));
  if (!numbers.empty()) {
    checked(H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, numbers.data()));
  }
  return numbers;
}

std::vector<std::string> Hdf5File::list(const std::string& group) const {
  std::vector<std::string> names;
  const auto add = [](hid_t /*group*/, const char* name, const H5L_info_t* /*link*/, void* found) {
    static_cast<std::vector<std::string>*>(found)->emplace_back(name);
    return herr_t{0};
  };
  if (checked(H5Lexists(file_, group.c_str(), H5P_DEFAULT)) > 0) {
    checked(
        H5Literate_by_name(file_, group.c_str(), H5_INDEX_NAME, H5_ITER_INC, nullptr, add, &names, H5P_DEFAULT));
  }
  return names;
}

void Hdf5File::create_table(const std::string& name, int width, GlobalId points) const {
  const std::array<hsize_t, 2> extent{static_cast<hsize_t>(width), static_cast<hsize_t>(points)};
  const std::array<hsize_t, 2> chunk{1, std::min<hsize_t>(extent[1], 1 << 14)};
  const Handle layout(H5Pcreate(H5P_DATASET_CREATE));
  if (points > 0) {
    checked(H5Pset_chunk(layout, 2, chunk.data()));
    checked(H5Pset_fletcher32(layout));
  }
  create_dataset(file_, name, H5T_IEEE_F64LE, Handle(H5Screate_simple(2, extent.data(), nullptr)), layout);
}

void Hdf5File::write_block(const std::string& name, GlobalId first, ConstBatch block) const {
  for_each_row(file_, name, first, block, [&](hid_t dataset, hid_t memory, hid_t selection, int component) {
    return H5Dwrite(dataset, H5T_NATIVE_DOUBLE, memory, selection, H5P_DEFAULT, block[component]);
  });
}

void Hdf5File::read_block(const std::string& name, GlobalId first, Batch block) const {
  for_each_row(file_, name, first, block, [&](hid_t dataset, hid_t memory, hid_t selection, int component) {
    return H5Dread(dataset, H5T_NATIVE_DOUBLE, memory, selection, H5P_DEFAULT, block[component]);
  });
}

} // namespace diphase
