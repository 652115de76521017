#include <wform/adaptivity/load_balance.h>
#include <wform/base/names.h>
#include <wform/base/text.h>
#include <wform/output/stored_solution.h>
#include <wform/simulation/checkpointing.h>
#include <wform/simulation/run_watch.h>
#include <wform/simulation/stop_signals.h>

#include <boost/crc.hpp>

#include <fstream>

namespace wform
{
namespace
{
/// Calls `visit(name, number)` for all that a checkpoint keeps of a run's progress. The names are
/// part of the format.
template <class Visitor>
void for_each_number(Progress &progress, const Visitor &visit)
{
  visit("time", progress.time);
  visit("dt", progress.dt);
  visit("steps", progress.steps);
  visit("rejected_steps", progress.rejected_steps);
  visit("point_stages", progress.point_stages);
  visit("stepping_seconds", progress.stepping_seconds);
  visit("adaptation_seconds", progress.adaptation_seconds);
  visit("mass_inflow", progress.inflow.mass);
  visit("min_density", progress.extremes.min_density);
  visit("min_pressure", progress.extremes.min_pressure);
  visit("max_lorentz_factor", progress.extremes.max_lorentz_factor);
}

/// Likewise for the stepper, whose past must have its size already.
template <class Visitor>
void for_each_number(TimeStepper::Memory &memory, const Visitor &visit)
{
  visit("step_ceiling", memory.step_ceiling);
  for (std::size_t k = 0; k < memory.past.size(); ++k) {
    const std::string step = "past_" + std::to_string(k) + "_";
    visit(step + "dt", memory.past[k].dt);
    visit(step + "euler_dt", memory.past[k].euler_dt);
    visit(step + "inflow", memory.inflows[2 * k].mass);
    visit(step + "euler_inflow", memory.inflows[2 * k + 1].mass);
  }
}

std::string lowest_of_scalar(const unsigned int k)
{
  return "lowest_of_scalar_" + std::to_string(k);
}

/// Likewise for what a checkpoint may lack, by its age or its equation. Those keep the defaults.
template <class Visitor>
void for_each_optional_number(Progress &progress, TimeStepper::Memory &memory, Adapter &adapter,
                              Equation &equation, const Visitor &visit)
{
  visit("lost_steps", adapter.lost_steps);
  visit("stride", progress.stride);
  visit("rejected_cycles", progress.rejected_cycles);
  visit("cycle_ceiling", memory.cycles.ceiling);
  visit("cycle_pause", memory.cycles.pause);
  if (equation.source() != nullptr)
    visit("source_rate", memory.source_rate);
  if (ColdEntropy *const entropy = equation.cold_entropy())
    visit("entropy_unit", entropy->unit);
  if (equation.has_field())
    visit("field_scale", equation.field_scale);
  for (const auto &[name, member] : named_gains)
    visit(name, progress.gains.*member);
  for (const auto &[name, member] : named_interventions)
    visit(name, progress.interventions.*member);
  const auto visit_charges = [&](const std::string &start, BoundaryFlux &inflow) {
    visit(start + "energy_inflow", inflow.energy);
    visit(start + "angular_momentum_inflow", inflow.angular_momentum);
    if (equation.has_field()) {
      visit(start + "divergence_energy", inflow.divergence_energy);
      visit(start + "divergence_angular_momentum", inflow.divergence_angular_momentum);
    }
  };
  visit_charges("", progress.inflow);
  for (std::size_t k = 0; k < memory.inflows.size(); ++k)
    visit_charges("past_" + std::to_string(k / 2) + (k % 2 == 0 ? "_" : "_euler_"),
                  memory.inflows[k]);
  for (unsigned int k = 0; k < equation.n_scalars(); ++k) {
    visit(lowest_of_scalar(k), equation.bounds[k].lowest);
    visit("highest_of_scalar_" + std::to_string(k), equation.bounds[k].highest);
  }
  memory.tracers.resize(equation.tracers().names().size());
  for (std::size_t k = 0; k < memory.tracers.size(); ++k) {
    visit("pause_of_tracer_" + std::to_string(k), memory.tracers[k].pause);
    visit("next_pause_of_tracer_" + std::to_string(k), memory.tracers[k].next_pause);
  }
}

std::string cells_of_rank(const std::size_t rank)
{
  return "cells_of_rank_" + std::to_string(rank);
}

constexpr const char *assigned_name = "cells_are_assigned";

/// It is empty unless the ranks were as many.
StoredPartition stored_partition(const Manifest &manifest, const Mesh &mesh)
{
  StoredPartition partition{{}, manifest.numbers.count(assigned_name) != 0};
  while (manifest.numbers.count(cells_of_rank(partition.counts.size())) != 0)
    partition.counts.push_back(manifest.numbers.at(cells_of_rank(partition.counts.size())));
  return partition.counts.size() == mesh.communicator().size() ? partition : StoredPartition();
}

/// The same text but for spaces and letter case, or the same numbers or truth values written in
/// another way.
bool mean_the_same(const std::string &a, const std::string &b)
{
  const auto without_spaces = [](std::string text) {
    text.erase(std::remove(text.begin(), text.end(), ' '), text.end());
    return text;
  };
  const auto numbers = [](const std::string &text) {
    std::vector<double> values;
    for (const std::string &item : split(text, ',')) {
      const std::optional<std::size_t> truth = find_name(item, {"false", "true", "no", "yes"});
      values.push_back(truth ? static_cast<double>(*truth % 2) : Expression(item, {})({0, 0, 0}));
    }
    return values;
  };
  try {
    return without_spaces(folded(a)) == without_spaces(folded(b)) || numbers(a) == numbers(b);
  } catch (const InputError &) {
    return false;
  }
}

/// The CRC-32 of the files, one after the other.
std::string checksum_of(const std::vector<std::filesystem::path> &files)
{
  boost::crc_32_type crc;
  std::vector<char> buffer(1 << 16);
  for (const std::filesystem::path &file : files)
    for (std::ifstream in(file, std::ios::binary); in;) {
      in.read(buffer.data(), static_cast<std::streamsize>(buffer.size()));
      crc.process_bytes(buffer.data(), in.gcount());
    }
  return std::to_string(crc.checksum());
}

/// The name under which a manifest keeps that of a parameter's files.
std::string contents_of(const std::string &path)
{
  return "contents of " + path;
}
} // namespace

Checkpointing::Checkpointing(const CheckpointSettings &settings, const Parameters &parameters,
                             Discretization &discretization, TimeStepper &stepper, Adapter &adapter,
                             RunOutput &output, RunWatch &watch, Gravity *const gravity)
    : parameters(parameters), discretization(discretization), stepper(stepper), adapter(adapter),
      output(output), watch(watch), gravity(gravity),
      checkpoints(output.location(), settings.keep.positive(), discretization.communicator()),
      step_interval(settings.step_interval()), wall_interval(settings.wall_interval())
{
  if (wall_interval < 0)
    settings.wall_interval.reject("must not be negative");

  // The files may change while the run goes on.
  const Communicator &communicator = discretization.communicator();
  for (const auto &[path, files] : parameters.defining_files())
    checksums[path] = communicator.first_text(communicator.is_root() ? checksum_of(files) : "");
}

std::map<std::string, std::string> Checkpointing::defining_parameters() const
{
  std::map<std::string, std::string> result;
  for (const auto &[path, text] : parameters.values_in_use())
    for (const char *const start :
         {"Dimension", "Units/", "Spacetime/", "Equation of state/", "Problem/", "Mesh/",
          "Scheme/Method", "Scheme/Degree", "Tracers/Names", "Entropy/Carry", "Magnetic field/"})
      if (path.rfind(start, 0) == 0)
        result[path] = text;

  // It sets the volumes of the zones.
  if (mean_the_same(result["Scheme/Method"], "finite volume"))
    result["Scheme/Reconstruction"] = parameters.values_in_use().at("Scheme/Reconstruction");
  return result;
}

std::vector<double> Checkpointing::news() const
{
  const bool by_clock = wall_interval > 0 && seconds_since(last_save) >= wall_interval;
  return {1. * StopSignals::received(), by_clock ? 1. : 0.};
}

void Checkpointing::after_step(const std::vector<double> &any, const bool is_last)
{
  const bool by_steps = step_interval > 0 && stepper.progress().has_passed(step_interval);
  const bool at_end = is_last && (step_interval > 0 || wall_interval > 0);
  const bool stops = any[0] > 0 && !is_last;
  if (stops || any[1] > 0 || by_steps || at_end)
    save();
  if (stops)
    throw RunError(StopSignals::name_of(static_cast<int>(any[0])) +
                   " stopped it at t = " + to_text(stepper.progress().time, 9) +
                   "; --resume continues from the checkpoint written there");
}

void Checkpointing::save()
{
  const Mesh &mesh = discretization.mesh();
  TimeStepper::Memory stepping = stepper.memory();
  Checkpoint checkpoint{{mesh.n_global_cells(), {}, defining_parameters(), {}, {}},
                        store_solution(discretization, stepping.registers)};
  Manifest &manifest = checkpoint.manifest;
  for (const auto &[path, checksum] : checksums)
    manifest.parameters[contents_of(path)] = checksum;

  Progress progress = stepper.progress().reduced(mesh.communicator());
  const auto store = [&](const std::string &name, const auto number) {
    manifest.numbers[name] = static_cast<double>(number);
  };
  for_each_number(progress, store);
  for_each_number(stepping, store);
  for_each_optional_number(progress, stepping, adapter, discretization.physics().equation, store);
  if (gravity != nullptr) {
    gravity->for_each_number(store);
    gravity->for_each_optional_number(store);
  }
  if (mesh.takes_weights()) {
    const std::vector<double> counts = cells_by_rank(mesh);
    for (std::size_t rank = 0; rank < counts.size(); ++rank)
      store(cells_of_rank(rank), counts[rank]);
  }
  if (mesh.is_assigned())
    store(assigned_name, 1);

  const RunOutput::Memory memory = output.memory(progress);
  manifest.numbers["initial_mass"] = memory.initial_mass;
  manifest.numbers["at_stop"] = memory.at_stop ? 1 : 0;
  manifest.snapshots = memory.snapshots;
  watch.store(manifest);

  checkpoints.write(progress.steps, std::move(checkpoint));
  last_save = Clock::now();
}

void Checkpointing::resume(const double end_time, const Tell &warn)
{
  Checkpoint checkpoint = checkpoints.read_newest(warn);
  const Manifest &manifest = checkpoint.manifest;

  for (const auto &[path, text] : defining_parameters())
    if (const auto stored = manifest.parameters.find(path);
        stored != manifest.parameters.end() && !mean_the_same(stored->second, text))
      throw InputError(path, "is '" + text + "', but the checkpoint to resume from has '" +
                                 stored->second + "'");
  for (const auto &[path, checksum] : checksums)
    if (const auto stored = manifest.parameters.find(contents_of(path));
        stored != manifest.parameters.end() && stored->second != checksum)
      throw InputError(path, "the contents of this file are not those with which the checkpoint to "
                             "resume from was written");

  Progress progress;
  TimeStepper::Memory stepping{};
  while (manifest.numbers.count("past_" + std::to_string(stepping.past.size()) + "_dt") != 0)
    stepping.past.emplace_back();
  stepping.inflows.resize(2 * stepping.past.size());
  const auto load = [&](const std::string &name, auto &number) {
    number = static_cast<std::remove_reference_t<decltype(number)>>(manifest.numbers.at(name));
  };
  for_each_number(progress, load);
  for_each_number(stepping, load);
  Equation &equation = discretization.physics().equation;
  if (equation.n_scalars() > 0 &&
      manifest.numbers.count(lowest_of_scalar(equation.n_scalars() - 1)) == 0)
    throw InputError(equation.cold_entropy() != nullptr ? "Entropy/Carry" : "Tracers/Names",
                     "asks for scalars that the checkpoint to resume from lacks");
  if (equation.has_field() && manifest.numbers.count("field_scale") == 0)
    throw InputError("Magnetic field/Model",
                     "asks for a field that the checkpoint to resume from lacks");
  const auto load_if_stored = [&](const std::string &name, auto &number) {
    if (manifest.numbers.count(name) != 0)
      load(name, number);
  };
  for_each_optional_number(progress, stepping, adapter, equation, load_if_stored);
  equation.reach = equation.bounds;
  if (gravity != nullptr) {
    gravity->for_each_number(load);
    gravity->for_each_optional_number(load_if_stored);
  }
  if (progress.time > end_time)
    throw InputError("End time", "is before the checkpoint's time, " + to_text(progress.time, 9));

  stepper.resume(progress, stepping, [&](const std::vector<Register> &past) {
    restore_solution(discretization, std::move(checkpoint.cells), manifest.n_cells, past,
                     stored_partition(manifest, discretization.mesh()));
  });
  output.resume(progress, {manifest.numbers.at("initial_mass"), manifest.numbers.at("at_stop") != 0,
                           manifest.snapshots});
  watch.restore(manifest);
}
} // namespace wform
