#include <wform/base/text.h>
#include <wform/output/progress_display.h>

#include <ostream>

namespace wform
{
namespace
{
std::string duration_text(const double seconds)
{
  if (seconds < 100)
    return to_text(std::ceil(seconds)) + " s";
  return seconds < 6000 ? to_text(std::round(seconds / 60)) + " min"
                        : to_text(seconds / 3600, 3) + " h";
}
} // namespace

ProgressDisplay::ProgressDisplay(std::ostream &out, const bool in_place, const double start_time,
                                 const double end_time)
    : out(out), in_place(in_place), start_time(start_time), end_time(end_time)
{}

void ProgressDisplay::update(const Progress &progress, const Status &status)
{
  const double seconds = seconds_since(start);
  if (seconds < next_seconds && progress.time < end_time)
    return;
  // A log of a long run gets a line a minute.
  next_seconds = seconds + (in_place ? 0.25 : std::clamp(seconds / 4, 2., 60.));

  const double done = progress.time / end_time;
  const double rate = 1e-6 * progress.point_stages / progress.stepping_seconds;

  // A narrow terminal is told to cut the line, as one that wraps cannot be written over.
  out << (in_place ? "\r\033[K\033[?7l" : "") << "t " << to_text(progress.time, 4) << " ("
      << static_cast<int>(100 * done) << "%)  step " << progress.steps << "  " << to_text(rate, 3)
      << " M/s  "
      << duration_text(seconds * (end_time - progress.time) / (progress.time - start_time))
      << " left  limited " << status.limited_cells << "  troubled " << status.troubled_cells
      << "  redone " << progress.rejected_steps << "  cells " << status.cells << "  dt "
      << to_text(progress.dt, 2) << (in_place ? "\033[?7h" : "\n") << std::flush;
  line_is_open = in_place;
}

void ProgressDisplay::finish()
{
  if (line_is_open)
    out << std::endl;
  line_is_open = false;
}
} // namespace wform
