// DgScheme: where and when the limiter acts.

#include <wform/physics/admissible_set.h>
#include <wform/schemes/dg/dg_scheme.h>

namespace wform
{
void DgScheme::limit_nodes(const unsigned int batch, const StateArray<Simd> values,
                           const StateArray<Simd> old_values, StepReport &report)
{
  limiter.load(batch, geometry[batch], values);
  const Simd accepted = limiter.accepts_nodes(use_limiter);
  if (all_positive(accepted))
    return;

  Simd failed = 1. - accepted;
  if (use_limiter) {
    failed = judge_means(batch, failed, old_values, report);
    note_limiting(batch, limiter.limit_nodes(failed));
  } else
    require(batch, accepted, report);

  if (any_positive(failed))
    for (unsigned int i = 0; i < element.n_nodes; ++i)
      values.set(i, if_less(Simd(0.), failed, old_values[i], values[i]));

  // What follows must depend on the stored values alone, so that it can be repeated from them.
  limiter.load(batch, geometry[batch], values);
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
    const StepReport::Verdict verdict = (lane < cells->batches()[batch].size ? report : spare)
                                            .judge(mean, old_mean, mesh, cell_in(batch, lane));
    if (verdict == StepReport::Verdict::repaired) {
      set_lane(limiter.means(), lane, mean);
      limiter.flatten(lane);
    }
    failed[lane] = verdict == StepReport::Verdict::failed ? 1 : 0;
  }
  return failed;
}

void DgScheme::finish_batch(const unsigned int batch, const StateArray<Simd> old_values,
                            const Register target, StepReport &report)
{
  limit_nodes(batch, cells->buffer(MatrixFreeCells::result_buffer), old_values, report);
  publish_traces(batch);
  cells->write(batch, MatrixFreeCells::result_buffer, target);
}

void DgScheme::publish_traces(const unsigned int batch)
{
  limiter.evaluate_traces();
  needs_revision[batch] = all_positive(limiter.accepts_traces(use_limiter)) ? 0 : 1;
  links.scatter(batch, limiter.traces());
  if (shock_control)
    shock_control->read_traces(batch, limiter);
}

void DgScheme::revise_traces(const unsigned int batch, const Register source, StepReport &report)
{
  const StateArray<Simd> values = cells->read(batch, source, MatrixFreeCells::source_buffer);
  limiter.load(batch, geometry[batch], values);

  // The nodes are admissible, so a mean can at worst need its rounding repaired.
  if (use_limiter) {
    limiter.refine_means();
    const Simd marginal =
        if_less(cone_margin(limiter.means()), Simd(safe_margin), Simd(1.), Simd(0.));
    if (any_positive(marginal))
      judge_means(batch, marginal, values, report);
  }
  limiter.evaluate_traces();

  // In a troubled cell the polynomial gives way to the subcells, rather than to the mean.
  ShockControl::Troubled *const subcells = troubled(batch);
  if (use_limiter) {
    note_limiting(batch,
                  limiter.limit_polynomials(subcells != nullptr ? subcells->blend : Simd(0.)));
    cells->write(batch, MatrixFreeCells::source_buffer, source);
  }
  if (subcells != nullptr) {
    const StateArray<Simd> theirs = shock_control->traces(batch);
    const Simd is_troubled = if_positive(subcells->blend, Simd(1.), Simd(0.));
    limiter.blend_traces(subcells->blend, theirs);
    const Simd too_little = is_troubled * (1. - limiter.accepts_traces(use_limiter));
    if (any_positive(too_little)) {
      limiter.blend_traces(too_little, theirs);
      subcells->blend = std::max(subcells->blend, too_little);
      if (use_limiter)
        note_limiting(batch, limiter.limit_traces());
    }
  }

  if (!use_limiter)
    require(batch, limiter.accepts_traces(false), report);
  links.scatter(batch, limiter.traces());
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
