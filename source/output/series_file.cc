#include <wform/output/output_file.h>
#include <wform/output/series_file.h>

#include <fstream>

namespace wform
{
void SeriesFile::reset(std::string new_entries)
{
  if (std::error_code ignored; new_entries.empty())
    std::filesystem::remove(file, ignored);
  else
    write_file(file, [&](std::ostream &out) { out << head << new_entries << tail; });
  entries = std::move(new_entries);
}

void SeriesFile::add(const std::string &entry)
{
  const std::size_t end = head.size() + entries.size();
  const auto write_end = [&](const std::string &text) {
    std::fstream out(file, std::ios::in | std::ios::out | std::ios::binary);
    out.seekp(static_cast<std::streamoff>(end));
    return static_cast<bool>(out << text << std::flush);
  };

  if (std::error_code error;
      !entries.empty() && std::filesystem::file_size(file, error) == end + tail.size()) {
    if (write_end(entry + tail)) {
      entries += entry;
      return;
    }
    // The disk may be full. The file gets its tail back, and reset() names the cause.
    write_end(tail);
    std::filesystem::resize_file(file, end + tail.size(), error);
  }
  reset(entries + entry);
}
} // namespace wform
