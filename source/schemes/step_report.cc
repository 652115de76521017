#include <wform/base/text.h>
#include <wform/physics/description.h>
#include <wform/schemes/step_report.h>

namespace wform
{
void StepReport::fail(const Failure &new_failure)
{
  // Once a mean has failed, the later stages work on stand-in data, and their troubles mean
  // nothing.
  const bool is_worse = failure && new_failure.admissible_share > 0 &&
                        new_failure.admissible_share < failure->admissible_share;
  if (!failure || is_worse)
    failure = new_failure;
}

StepReport::Verdict StepReport::judge(State<double> &mean,
                                      const std::function<State<double>()> &old_mean,
                                      const Mesh &mesh, const unsigned int cell)
{
  // Only a floor could go on from here.
  if (std::abs(mean.mass()) < 1e6 * std::numeric_limits<double>::min()) {
    fail({"the density " + in_cell(mesh, cell) +
              " has fallen to the end of the range of double precision",
          0});
    return Verdict::failed;
  }
  if (repair_rounding(mean)) {
    ++interventions.rounding_repairs;
    return Verdict::repaired;
  }
  if (is_admissible(mean))
    return Verdict::admissible;

  const State<double> before = old_mean();
  const double rate = exit_rate(before, mean - before);
  const double share = std::isfinite(rate) && rate > 1 ? 1 / rate : 0.5;
  if (!failure || share < failure->admissible_share)
    fail({"the mean " + in_cell(mesh, cell) + " is not admissible", share});
  return Verdict::failed;
}

bool StepReport::accepts(State<double> &mean, const State<double> &old_mean, const Mesh &mesh,
                         const unsigned int cell)
{
  return judge(
             mean, [&] { return old_mean; }, mesh, cell) != Verdict::failed;
}

Failure unbounded_failure(const std::string &scalar, const Mesh &mesh, const unsigned int cell)
{
  return {scalar + " leaves its bounds " + in_cell(mesh, cell), 0.5};
}

Failure unlimited_failure(const Mesh &mesh, const unsigned int cell)
{
  return {"a state " + in_cell(mesh, cell) + " is not admissible, and Scheme/PCP limiter is off",
          0};
}

std::string in_cell(const Mesh &mesh, const unsigned int cell)
{
  return "in the cell around " + to_text(mesh.map(cell, 2).centre());
}
} // namespace wform
