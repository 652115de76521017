#include <wform/base/errors.h>
#include <wform/base/text_file.h>
#include <wform/output/checkpoint_format.h>
#include <wform/output/output_file.h>

#include <boost/archive/binary_iarchive.hpp>
#include <boost/archive/binary_oarchive.hpp>
#include <boost/crc.hpp>
#include <boost/serialization/array.hpp>
#include <boost/serialization/map.hpp>
#include <boost/serialization/string.hpp>
#include <boost/serialization/utility.hpp>
#include <boost/serialization/vector.hpp>

#include <sstream>

namespace wform
{
template <class Archive>
void serialize(Archive &archive, Manifest &manifest, unsigned int)
{
  archive &manifest.n_cells &manifest.parts &manifest.parameters &manifest.numbers &manifest
      .snapshots;
}

template <class Archive>
void serialize(Archive &archive, StoredCell &cell, unsigned int)
{
  archive &cell.key &cell.centre &cell.values &cell.limited;
}

template <class T>
std::string to_bytes(const T &object)
{
  std::ostringstream out;
  boost::archive::binary_oarchive(out) << object;
  return out.str();
}

template <class T>
T from_bytes(const std::string &bytes)
{
  std::istringstream in(bytes);
  T object;
  try {
    boost::archive::binary_iarchive(in) >> object;
  } catch (const boost::archive::archive_exception &error) {
    throw InputError(std::string("--resume: Boost cannot read the checkpoint: ") + error.what());
  }
  return object;
}

template std::string to_bytes(const Manifest &);
template std::string to_bytes(const std::vector<StoredCell> &);
template std::string to_bytes(const std::vector<std::string> &);
template Manifest from_bytes(const std::string &);
template std::vector<StoredCell> from_bytes(const std::string &);
template std::vector<std::string> from_bytes(const std::string &);

namespace
{
/// It covers the format too, so that damage there does not pass for a newer format.
std::uint32_t checksum_of(const unsigned int format, const std::string &bytes)
{
  const std::string prefix = std::to_string(format);
  boost::crc_32_type crc;
  crc.process_bytes(prefix.data(), prefix.size());
  crc.process_bytes(bytes.data(), bytes.size());
  return crc.checksum();
}

std::string heading(const unsigned int format, const std::uint32_t checksum)
{
  return "wform-checkpoint " + std::to_string(format) + " " + std::to_string(checksum) + "\n";
}
} // namespace

std::uint32_t write_checked(const std::filesystem::path &file, const std::string &bytes)
{
  const std::uint32_t checksum = checksum_of(checkpoint_format, bytes);
  write_file(file,
             [&](std::ostream &out) { out << heading(checkpoint_format, checksum) << bytes; });
  flush_to_disk(file);
  return checksum;
}

std::pair<std::string, std::uint32_t> read_checked(const std::filesystem::path &file)
{
  std::string bytes;
  try {
    bytes = read_bytes(file);
  } catch (const InputError &error) {
    throw RunError(error.what());
  }

  const std::string line = bytes.substr(0, bytes.find('\n') + 1);
  bytes.erase(0, line.size());
  std::string word;
  unsigned int format = 0;
  std::istringstream(line) >> word >> format;

  const std::uint32_t checksum = checksum_of(format, bytes);
  if (line != heading(format, checksum))
    throw RunError("'" + file.string() + "' does not match its checksum");
  if (format > checkpoint_format)
    throw InputError("--resume: '" + file.string() + "' has format " + std::to_string(format) +
                     ", which needs a newer wform");
  return {std::move(bytes), checksum};
}
} // namespace wform
