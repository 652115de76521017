#include <wform/base/text.h>
#include <wform/import/limited_file.h>
#include <wform/import/xml_file.h>

#include <deal.II/base/utilities.h>

#include <boost/archive/iterators/dataflow_exception.hpp>
#include <boost/property_tree/xml_parser.hpp>

#ifdef DEAL_II_WITH_ZLIB
#include <zlib.h>
#endif

#include <cstring>
#include <sstream>

namespace wform
{
namespace
{
/// A piece of a snapshot has at most 400,000 points, and takes about a tenth of this.
constexpr std::size_t most_xml_bytes = 256 << 20;

/// Boost's parser recurses, and a snapshot has five levels.
void check_xml_depth(const std::string &text)
{
  int depth = 0;
  for (std::size_t i = 0; i + 1 < text.size(); ++i) {
    if (text[i] == '<' && text[i + 1] != '?' && text[i + 1] != '!')
      depth += text[i + 1] == '/' ? -1 : 1;
    depth = std::max(depth - (text[i] == '/' && text[i + 1] == '>' ? 1 : 0), 0);
    if (depth > 32)
      throw InputError("its elements are nested too deeply");
  }
}

/// Nothing if the text is damaged, or holds more than `most` bytes.
std::optional<std::vector<unsigned char>> inflated([[maybe_unused]] const std::string &text,
                                                   [[maybe_unused]] const std::size_t most)
{
#ifdef DEAL_II_WITH_ZLIB
  // The header is encoded on its own: the number of blocks, which is 1, and three sizes.
  constexpr std::size_t header_length = 24;
  std::array<std::uint32_t, 4> header{};
  if (text.size() <= header_length || text.compare(header_length - 2, 2, "==") != 0)
    return {};
  try {
    const auto start = dealii::Utilities::decode_base64(text.substr(0, header_length));
    std::memcpy(header.data(), start.data(), std::min(start.size(), sizeof(header)));
    if (header[0] != 1 || header[1] > most)
      return {};

    // deal.II drops the zeros at the end of what it decodes.
    auto packed = dealii::Utilities::decode_base64(text.substr(header_length));
    packed.resize(std::max(packed.size(), std::min<std::size_t>(header[3], text.size())));
    std::vector<unsigned char> bytes(header[1]);
    uLongf size = bytes.size();
    if (uncompress(bytes.data(), &size, packed.data(), packed.size()) == Z_OK &&
        size == bytes.size())
      return bytes;
  } catch (const boost::archive::iterators::dataflow_exception &) {
    return {};
  }
#endif
  return {};
}

template <class Number>
std::vector<double> numbers_in(const std::vector<unsigned char> &bytes)
{
  std::vector<double> values(bytes.size() / sizeof(Number));
  for (std::size_t i = 0; i < values.size(); ++i) {
    Number value;
    std::memcpy(&value, &bytes[i * sizeof(Number)], sizeof(Number));
    values[i] = value;
  }
  return values;
}
} // namespace

XmlNode read_xml_file(const std::filesystem::path &file)
{
  const std::string text = read_limited(file, most_xml_bytes, "a file of XML");
  check_xml_depth(text);
  std::istringstream in(text);
  XmlNode root;
  try {
    boost::property_tree::read_xml(in, root, boost::property_tree::xml_parser::no_comments);
  } catch (const boost::property_tree::xml_parser_error &error) {
    throw InputError("it is cut off or damaged: line " + std::to_string(error.line()) + " of " +
                     in_quotes(file.filename().string()) + ": " + error.message());
  }
  return root;
}

std::string xml_attribute(const XmlNode &element, const std::string &name)
{
  return element.get("<xmlattr>." + name, "");
}

std::vector<double> vtk_numbers(const XmlNode &array, const std::size_t most)
{
  const std::string format = xml_attribute(array, "format");
  if (format == "ascii") {
    std::istringstream in(array.data());
    std::vector<double> values;
    for (double value = 0; values.size() < most && in >> value;)
      values.push_back(value);
    if ((in >> std::ws).eof())
      return values;
  } else if (format == "binary") {
    const std::string type = xml_attribute(array, "type");
    if (const auto bytes = inflated(trimmed(array.data()), most * sizeof(double))) {
      if (type == "Float32")
        return numbers_in<float>(*bytes);
      if (type == "Float64")
        return numbers_in<double>(*bytes);
      if (type == "Int32")
        return numbers_in<std::int32_t>(*bytes);
      if (type == "UInt8")
        return numbers_in<std::uint8_t>(*bytes);
    }
  }
  const std::string name = xml_attribute(array, "Name");
  throw InputError("its array " + in_quotes(name.empty() ? "Points" : name) +
                   " is damaged, or was not written by wform");
}
} // namespace wform
