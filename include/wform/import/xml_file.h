#pragma once

#include <boost/property_tree/ptree.hpp>

#include <filesystem>

namespace wform
{
using XmlNode = boost::property_tree::ptree;

/// Throws an InputError if the file is no XML, or is larger than any that wform writes.
XmlNode read_xml_file(const std::filesystem::path &file);

/// Empty if the element lacks it.
std::string xml_attribute(const XmlNode &element, const std::string &name);

/// The numbers of a DataArray of VTK, as deal.II writes it: text, or compressed and in base 64.
/// Throws an InputError if it has more than `most`.
std::vector<double> vtk_numbers(const XmlNode &array, std::size_t most);
} // namespace wform
