// DgScheme: where and when the limiter acts.

#include <wform/physics/description.h>
#include <wform/schemes/dg/dg_scheme.h>

namespace wform
{
bool DgScheme::limit_nodes(const unsigned int batch, const StateArray<Simd> values,
                           const StateArray<Simd> old_values, StepReport &report, const Simd &keep)
{
  limiter.load(batch, geometry[batch], values);
  const Simd accepted = std::max(keep, limiter.accepts_nodes(use_limiter));
  if (all_positive(accepted))
    return false;

  Simd failed = 1. - accepted;
  if (use_limiter) {
    failed = judge_means(batch, failed, old_values, report);
    note_limiting(batch, limiter.limit_nodes(std::max(accepted, failed)));
  } else
    require(batch, accepted, report);

  if (any_positive(failed))
    for (unsigned int i = 0; i < element.n_nodes; ++i)
      values.set(i, if_less(Simd(0.), failed, old_values[i], values[i]));

  // What follows must depend on the stored values alone, so that it can be repeated from them.
  limiter.load(batch, geometry[batch], values);
  return true;
}

void DgScheme::lend_and_limit(const Stage &stage, const Loans::Points &points, StepReport &report)
{
  const unsigned int batch = points.batch;
  const BatchGeometry &here = geometry[batch];
  const auto volume = [&](const unsigned int i) { return element.weights[i] * here.volume(i); };
  const auto needy = [&] {
    limiter.load(batch, here, points.result);
    return 1. - limiter.accepts_nodes(use_limiter);
  };
  const auto dust = [&](const unsigned int i) {
    return dust_source(points.source[i], here.commutators(i));
  };
  if (loans.renew(stage, points, volume, needy, dust, report))
    limit_nodes(batch, points.result, points.source, report);
}

void DgScheme::limit_speeds(const unsigned int batch, const StateArray<Simd> values,
                            const StateArray<Simd> source, const StateArray<Simd> base,
                            StepReport &report)
{
  if (!shock_control || !use_limiter)
    return;
  if (const Simd untouched = limiter.limit_acceleration(source, base); !all_positive(untouched)) {
    note_limiting(batch, untouched);
    limit_nodes(batch, values, source, report, untouched);
  }
}

Simd DgScheme::judge_means(const unsigned int batch, const Simd &suspects,
                           const StateArray<Simd> old_values, StepReport &report)
{
  limiter.refine_means();
  Simd failed = 0.;
  for (unsigned int lane = 0; lane < n_lanes; ++lane) {
    if (suspects[lane] == 0)
      continue;

    // A spare lane repeats the first, and must not be counted again.
    StepReport spare;
    State<double> mean = get_lane(limiter.means(), lane);
    const auto old_mean = [&] { return get_lane(limiter.means_of(old_values), lane); };
    const StepReport::Verdict verdict = (lane < batches[batch].size ? report : spare)
                                            .judge(mean, old_mean, mesh, cell_in(batch, lane));
    if (verdict == StepReport::Verdict::repaired) {
      set_lane(limiter.means(), lane, mean);
      limiter.repair_nodes(lane);
    }
    failed[lane] = verdict == StepReport::Verdict::failed ? 1 : 0;
  }
  return failed;
}

void DgScheme::require(const unsigned int batch, const Simd &accepted, StepReport &report) const
{
  for (unsigned int lane = 0; lane < n_lanes; ++lane)
    if (accepted[lane] == 0 && !report.failure)
      report.fail(unlimited_failure(mesh, cell_in(batch, lane)));
}

void DgScheme::note_limiting(const unsigned int batch, const Simd &untouched)
{
  for (unsigned int lane = 0; lane < n_lanes; ++lane)
    if (untouched[lane] == 0)
      limited[cell_in(batch, lane)] = 1;
}
} // namespace wform
