#include <wform/base/hdf5_calls.h>
#include <wform/output/hdf5_file.h>
#include <wform/output/output_file.h>

#include <array>
#include <ostream>

namespace wform
{
#ifdef DEAL_II_WITH_HDF5
namespace
{
/// The library cannot close a file that it has failed to write, and then crashes at exit. So plain
/// calls, which also know the cause, find out first whether its headers fit and the size is
/// allowed.
void try_room(const std::filesystem::path &file, const Hdf5Contents &contents)
{
  constexpr std::size_t room_for_headers = 1 << 16;
  std::uint64_t size = room_for_headers;
  for (const auto &[name, array] : contents.arrays)
    size += array.rows * array.columns * array.bytes_per_number();

  append_to_file(file, [](std::ostream &out) { out << std::string(room_for_headers, ' '); });
  std::error_code error;
  std::filesystem::resize_file(file, size, error);
  if (error)
    throw RunError("cannot write '" + file.string() + "': " + error.message());
}

std::uint64_t add_array(const hid_t file, const std::string &name, const Hdf5Array &array)
{
  // Without the clock's time, equal runs give equal bytes.
  const Hdf5Handle options(H5Pcreate(H5P_DATASET_CREATE));
  hdf5_checked(H5Pset_obj_track_times(options, false));
  hdf5_checked(H5Pset_alloc_time(options, H5D_ALLOC_TIME_EARLY));
  hdf5_checked(H5Pset_fill_time(options, H5D_FILL_TIME_NEVER));

  const std::array<hsize_t, 2> sizes{array.rows, array.columns};
  const Hdf5Handle space(H5Screate_simple(array.columns > 1 ? 2 : 1, sizes.data(), nullptr));
  const hid_t type = array.type == Hdf5Array::Type::int64     ? H5T_NATIVE_INT64
                     : array.type == Hdf5Array::Type::float32 ? H5T_NATIVE_FLOAT
                                                              : H5T_NATIVE_DOUBLE;
  const Hdf5Handle data(
      H5Dcreate2(file, name.c_str(), type, space, H5P_DEFAULT, options, H5P_DEFAULT));
  const haddr_t start = H5Dget_offset(data);
  if (start == HADDR_UNDEF)
    throw Hdf5Failure();
  return start;
}

Hdf5Array inspect_array(const hid_t file, const std::string &name)
{
  const Hdf5Handle data(H5Dopen2(file, name.c_str(), H5P_DEFAULT));
  const Hdf5Handle space(H5Dget_space(data));
  const Hdf5Handle type(H5Dget_type(data));
  std::array<hsize_t, H5S_MAX_RANK> sizes{1, 1};
  hdf5_checked(H5Sget_simple_extent_dims(space, sizes.data(), nullptr));
  return {H5Tget_class(type) == H5T_INTEGER ? Hdf5Array::Type::int64
          : H5Tget_size(type) == 4          ? Hdf5Array::Type::float32
                                            : Hdf5Array::Type::float64,
          sizes[0], static_cast<unsigned int>(sizes[1])};
}
} // namespace

bool has_hdf5()
{
  return true;
}

std::vector<std::uint64_t> create_hdf5(const std::filesystem::path &file,
                                       const Hdf5Contents &contents)
{
  try_room(file, contents);
  std::vector<std::uint64_t> starts;
  call_hdf5("cannot write '" + file.string() + "': HDF5 could not create it", [&] {
    const Hdf5Handle options(H5Pcreate(H5P_FILE_CREATE));
    hdf5_checked(H5Pset_obj_track_times(options, false));
    const Hdf5Handle root(H5Fcreate(file.c_str(), H5F_ACC_TRUNC, options, H5P_DEFAULT));
    for (const auto &[name, value] : contents.attributes) {
      const Hdf5Handle space(H5Screate(H5S_SCALAR));
      const Hdf5Handle attribute(
          H5Acreate2(root, name.c_str(), H5T_NATIVE_DOUBLE, space, H5P_DEFAULT, H5P_DEFAULT));
      hdf5_checked(H5Awrite(attribute, H5T_NATIVE_DOUBLE, &value));
    }
    for (const auto &[name, array] : contents.arrays)
      starts.push_back(add_array(root, name, array));
    hdf5_checked(H5Fflush(root, H5F_SCOPE_LOCAL));
  });
  return starts;
}

Hdf5Contents inspect_hdf5(const std::filesystem::path &file, const std::vector<std::string> &arrays,
                          const std::vector<std::string> &attributes,
                          const std::vector<std::string> &optional_arrays)
{
  Hdf5Contents contents;
  call_hdf5("cannot read '" + file.string() + "' as a snapshot", [&] {
    const Hdf5Handle root(H5Fopen(file.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
    for (const std::string &name : arrays)
      contents.arrays[name] = inspect_array(root, name);
    for (const std::string &name : optional_arrays)
      if (hdf5_checked(H5Lexists(root, name.c_str(), H5P_DEFAULT)) > 0)
        contents.arrays[name] = inspect_array(root, name);
    for (const std::string &name : attributes) {
      const Hdf5Handle attribute(H5Aopen(root, name.c_str(), H5P_DEFAULT));
      const Hdf5Handle space(H5Aget_space(attribute));
      if (H5Sget_simple_extent_npoints(space) != 1)
        throw Hdf5Failure();
      hdf5_checked(H5Aread(attribute, H5T_NATIVE_DOUBLE, &contents.attributes[name]));
    }
  });
  return contents;
}

std::vector<double> read_hdf5(const std::filesystem::path &file, const std::string &name,
                              const std::size_t most)
{
  std::vector<double> values;
  call_hdf5("cannot read the array '" + name + "' of '" + file.string() + "'", [&] {
    const Hdf5Handle root(H5Fopen(file.c_str(), H5F_ACC_RDONLY, H5P_DEFAULT));
    if (hdf5_checked(H5Lexists(root, name.c_str(), H5P_DEFAULT)) == 0)
      return;
    const Hdf5Handle data(H5Dopen2(root, name.c_str(), H5P_DEFAULT));
    const Hdf5Handle space(H5Dget_space(data));
    const auto size = static_cast<std::size_t>(hdf5_checked(H5Sget_simple_extent_npoints(space)));
    if (size > most)
      throw Hdf5Failure();
    values.resize(size);
    hdf5_checked(H5Dread(data, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values.data()));
  });
  return values;
}
#else
std::vector<double> read_hdf5(const std::filesystem::path &file, const std::string &, std::size_t)
{
  throw RunError("cannot read '" + file.string() + "': deal.II was built without HDF5");
}

bool has_hdf5()
{
  return false;
}

std::vector<std::uint64_t> create_hdf5(const std::filesystem::path &file, const Hdf5Contents &)
{
  throw RunError("cannot write '" + file.string() + "': deal.II was built without HDF5");
}

Hdf5Contents inspect_hdf5(const std::filesystem::path &file, const std::vector<std::string> &,
                          const std::vector<std::string> &, const std::vector<std::string> &)
{
  throw RunError("cannot read '" + file.string() + "': deal.II was built without HDF5");
}
#endif
} // namespace wform
