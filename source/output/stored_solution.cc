#include <wform/adaptivity/load_balance.h>
#include <wform/base/text.h>
#include <wform/output/stored_solution.h>

#include <unordered_map>

namespace wform
{
namespace
{
/// The cargo of a cell is stored like a further cell, with this before its key.
constexpr const char *cargo_prefix = "metric ";

/// The stored cells, spread over the ranks by a hash of their keys. Any rank can so find any
/// cell, and none holds more than its share.
class CellDirectory
{
public:
  CellDirectory(std::vector<StoredCell> cells, const Communicator &communicator)
      : communicator(communicator)
  {
    std::vector<std::vector<StoredCell>> by_keeper(communicator.size());
    for (StoredCell &cell : cells)
      by_keeper[keeper(cell.key)].push_back(std::move(cell));
    for (std::vector<StoredCell> &received : send(by_keeper))
      add(std::move(received), kept);
  }

  /// Those of the mesh's owned cells that are stored. All ranks call it.
  std::unordered_map<std::string, StoredCell> look_up(const Mesh &mesh,
                                                      const std::string &prefix = "") const
  {
    std::vector<std::vector<std::string>> questions(communicator.size());
    for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
      questions[keeper(prefix + mesh.key(cell))].push_back(prefix + mesh.key(cell));
    questions = send(questions);

    std::vector<std::vector<StoredCell>> answers(communicator.size());
    for (unsigned int rank = 0; rank < communicator.size(); ++rank)
      for (const std::string &key : questions[rank])
        if (const auto found = kept.find(key); found != kept.end())
          answers[rank].push_back(found->second);

    std::unordered_map<std::string, StoredCell> result;
    for (std::vector<StoredCell> &received : send(answers))
      add(std::move(received), result);
    return result;
  }

private:
  static void add(std::vector<StoredCell> cells, std::unordered_map<std::string, StoredCell> &to)
  {
    for (StoredCell &cell : cells)
      std::swap(to[cell.key], cell);
  }

  std::size_t keeper(const std::string &key) const
  {
    return std::hash<std::string>()(key) % communicator.size();
  }

  /// Sends each rank its item, and returns what each has sent here.
  template <class T>
  std::vector<T> send(const std::vector<T> &items) const
  {
    std::vector<T> result;
    std::vector<std::string> messages(items.size());
    std::transform(items.begin(), items.end(), messages.begin(), to_bytes<T>);
    for (const std::string &message : communicator.all_to_all(std::move(messages)))
      result.push_back(from_bytes<T>(message));
    return result;
  }

  Communicator communicator;
  std::unordered_map<std::string, StoredCell> kept;
};

[[noreturn]] void refuse_mesh(const std::string &reason)
{
  throw InputError("--resume: the checkpoint is of another mesh: " + reason);
}

/// The current register and then the past ones, for which it makes room.
std::vector<Register> stored_registers(Scheme &scheme, std::vector<Register> past)
{
  past.insert(past.begin(), current);
  scheme.set_register_count(*std::max_element(past.begin(), past.end()) + 1);
  return past;
}

void set_cells(const Discretization &discretization,
               const std::unordered_map<std::string, StoredCell> &cells, const std::size_t place,
               const Register to)
{
  const Mesh &mesh = discretization.mesh();
  CellRecords record = discretization.scheme().make_records();
  for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell) {
    const StoredCell &stored = cells.at(mesh.key(cell));
    const CellMap map = mesh.map(cell, 1);
    const Box box = map.bounding_box();

    // Another machine may round the mesh otherwise, but not by a millionth of a cell.
    for (unsigned int d = 0; d < mesh.dimension(); ++d)
      if (std::abs(stored.centre[d] - map.centre()[d]) > 1e-6 * (box.upper[d] - box.lower[d]))
        refuse_mesh("its cell around " + to_text(stored.centre) + " is now around " +
                    to_text(map.centre()));
    const std::size_t size = record.width * record.n_points;
    if (stored.values.size() % size != 0 || stored.values.size() < (place + 1) * size)
      refuse_mesh("its cells have another number of points");

    std::copy_n(&stored.values[place * size], size, record[0].data);
    record[0].limited() = stored.limited ? 1 : 0;
    discretization.scheme().set_cell(cell, record[0], to);
  }
}

void restore_cargo(const Discretization &discretization, const CellDirectory &directory)
{
  const Mesh &mesh = discretization.mesh();
  const auto found = directory.look_up(mesh, cargo_prefix);
  std::vector<double> data;
  mesh.communicator().together([&] {
    for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell) {
      const auto stored = found.find(cargo_prefix + mesh.key(cell));
      if (stored == found.end() || stored->second.values.size() != discretization.cargo->width())
        throw InputError("Gravity/Degree", "is not that of the checkpoint to resume from");
      data.insert(data.end(), stored->second.values.begin(), stored->second.values.end());
    }
  });
  discretization.cargo->restore(data);
}

/// The one value of each cell in `readers` is a rank.
void assign_to_readers(Discretization &discretization, const CellDirectory &readers)
{
  const Mesh &mesh = discretization.mesh();
  discretization.assign_cells({}, 0, [&](const std::vector<double> &) {
    const auto found = readers.look_up(mesh);
    std::vector<unsigned int> owners(mesh.n_owned_cells());
    for (unsigned int cell = 0; cell < owners.size(); ++cell)
      owners[cell] = static_cast<unsigned int>(found.at(mesh.key(cell)).values[0]);
    return owners;
  });
}
} // namespace

std::vector<StoredCell> store_solution(const Discretization &discretization,
                                       const std::vector<Register> &past)
{
  const Mesh &mesh = discretization.mesh();
  std::vector<StoredCell> cells;
  for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
    cells.push_back({mesh.key(cell), mesh.map(cell, 1).centre(), {}, false});

  CellRecords record = discretization.scheme().make_records();
  const double *const values = record[0].data;
  for (const Register from : stored_registers(discretization.scheme(), past))
    for (unsigned int cell = 0; cell < cells.size(); ++cell) {
      discretization.scheme().get_cell(cell, record[0], from);
      cells[cell].values.insert(cells[cell].values.end(), values,
                                values + record.width * record.n_points);
      cells[cell].limited = record[0].limited() != 0;
    }

  if (const CellCargo *const cargo = discretization.cargo)
    for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
      cells.push_back({cargo_prefix + mesh.key(cell),
                       {},
                       {cargo->of_cell(cell), cargo->of_cell(cell) + cargo->width()},
                       false});
  return cells;
}

void restore_solution(Discretization &discretization, std::vector<StoredCell> cells,
                      const std::size_t n_cells, const std::vector<Register> &past,
                      const StoredPartition &partition)
{
  const Mesh &mesh = discretization.mesh();
  const Communicator &communicator = mesh.communicator();
  std::vector<StoredCell> readers;
  for (std::size_t i = 0; partition.is_assigned && i < cells.size(); ++i)
    readers.push_back({cells[i].key, {}, {1. * communicator.rank()}, false});
  const CellDirectory directory(std::move(cells), communicator);

  // A cell that is not stored must be the ancestor of some that are.
  std::unordered_map<std::string, StoredCell> found = directory.look_up(mesh);
  while (mesh.n_global_cells() < n_cells && mesh.most_levels() > 0 &&
         communicator.sum(static_cast<double>(mesh.n_owned_cells() - found.size())) > 0) {
    std::vector<Mark> marks;
    for (unsigned int cell = 0; cell < mesh.n_owned_cells(); ++cell)
      marks.push_back(found.count(mesh.key(cell)) == 0 ? Mark::refine : Mark::keep);
    discretization.change_mesh(marks);
    found = directory.look_up(mesh);
  }

  const auto n_found =
      static_cast<std::size_t>(communicator.sum(static_cast<double>(found.size())));
  if (n_found != n_cells || mesh.n_global_cells() != n_cells)
    refuse_mesh("of its " + std::to_string(n_cells) + " cells, " + std::to_string(n_found) +
                " are among the " + std::to_string(mesh.n_global_cells()) + " of this one");

  if (partition.is_assigned) {
    assign_to_readers(discretization, CellDirectory(std::move(readers), communicator));
    found = directory.look_up(mesh);
  } else if (!partition.counts.empty() && partition.counts != cells_by_rank(mesh)) {
    discretization.change_mesh(std::vector<Mark>(mesh.n_owned_cells(), Mark::keep), {}, 0,
                               weights_for_counts(mesh, partition.counts));
    found = directory.look_up(mesh);
  }

  if (discretization.cargo != nullptr)
    restore_cargo(discretization, directory);

  // The scheme keeps the metric, and boundary data in the units of a carried entropy and of a
  // field.
  if (discretization.cargo != nullptr || !discretization.has_scheme() ||
      discretization.physics().equation.cold_entropy() != nullptr ||
      discretization.physics().equation.has_field())
    discretization.build_scheme();
  communicator.together([&] {
    const std::vector<Register> registers = stored_registers(discretization.scheme(), past);
    for (std::size_t place = 0; place < registers.size(); ++place)
      set_cells(discretization, found, place, registers[place]);
  });
}
} // namespace wform
