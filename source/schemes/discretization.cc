#include <wform/schemes/conserved_charges.h>
#include <wform/schemes/discretization.h>
#include <wform/schemes/make_scheme.h>

namespace wform
{
Discretization::Discretization(std::unique_ptr<Mesh> mesh, const SchemeSettings &settings,
                               const BoundarySettings &boundary, const StepRule step_rule,
                               const Physics &physics, const bool lends)
    : own_mesh(std::move(mesh)), settings(settings), boundary(boundary), step_rule(step_rule),
      models(physics), conditions(make_boundary_conditions(boundary, *own_mesh, physics)),
      lends(lends && stages_take_extras() && !physics.spacetime.is_trivial() &&
            (settings.limiter() || settings.method() == Method::lax_friedrichs)),
      charges(conserved_charges(physics.spacetime, *own_mesh, this->lends))
{
  build_scheme();
}

std::vector<Family> Discretization::change_mesh(const std::vector<Mark> &marks,
                                                const std::vector<double> &data,
                                                const std::size_t width,
                                                const std::vector<unsigned int> &weights)
{
  own_scheme.reset();
  return cargo != nullptr ? adapt_with_cargo(*own_mesh, *cargo, marks, data, width, weights)
                          : own_mesh->adapt(marks, data, width, weights);
}

std::vector<double> Discretization::assign_cells(std::vector<double> data, const std::size_t width,
                                                 const Mesh::OwnerChoice &choose)
{
  WFORM_ASSERT(cargo == nullptr, "the metric does not live on the cells");
  own_scheme.reset();
  return own_mesh->assign(std::move(data), width, choose);
}

void Discretization::set_time(const double time, StepReport &report)
{
  if (models.spacetime.is_stationary())
    return;
  metric_time = time;
  has_metric = false;
  own_scheme->set_time(time, report);
  has_metric = true;
}

void Discretization::build_scheme()
{
  ++n_builds;
  own_scheme.reset();
  own_scheme =
      make_scheme({settings, boundary, step_rule, *own_mesh, models, metric_time, charges, lends});
  own_scheme->set_register_count(1);
}
} // namespace wform
