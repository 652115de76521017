#include <wform/base/assertion.h>
#include <wform/base/communicator.h>
#include <wform/base/errors.h>
#include <wform/base/memory.h>

#include <deal.II/base/mpi.h>

#include <p4est_base.h>

#include <cstdlib>
#include <numeric>

namespace wform
{
namespace MPI = dealii::Utilities::MPI;

ParallelEnvironment::ParallelEnvironment(int &argc, char **&argv)
{
  int is_running = 0;
  MPI_Initialized(&is_running);
  if (is_running != 0) {
    if (p4est_package_id < 0)
      p4est_init(nullptr, SC_LP_SILENT);
    return;
  }

  // Without mpirun, Open MPI would start a helper daemon that nothing here needs.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);

  // All such runs would share one temporary folder, and one that ends would remove it from under
  // one that starts. A single rank needs none. Launchers set one of these two variables.
  if (std::getenv("PMIX_RANK") == nullptr && std::getenv("PMI_RANK") == nullptr)
    setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);

  // PETSc, which deal.II starts, would act on flags such as --help if it saw them.
  int program_name_only = std::min(argc, 1);
  guard = std::make_shared<MPI::MPI_InitFinalize>(program_name_only, argv, 1);
}

Communicator::Communicator(MPI_Comm handle)
    : communicator(handle), own_rank(MPI::this_mpi_process(handle)),
      n_ranks(MPI::n_mpi_processes(handle))
{}

double Communicator::sum(const double value) const
{
  return MPI::sum(value, communicator);
}

double Communicator::max(const double value) const
{
  return MPI::max(value, communicator);
}

std::vector<double> Communicator::sum(std::vector<double> values) const
{
  MPI::sum(values, communicator, values);
  return values;
}

std::vector<double> Communicator::max(std::vector<double> values) const
{
  MPI::max(values, communicator, values);
  return values;
}

std::vector<double> Communicator::sum_below(std::vector<double> values) const
{
  // MPI leaves the result of the root undefined.
  MPI_Exscan(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_SUM,
             communicator);
  return is_root() ? std::vector<double>(values.size()) : values;
}

std::vector<double> Communicator::number_in_turn(const std::size_t n) const
{
  std::vector<double> numbers(n);
  std::iota(numbers.begin(), numbers.end(), sum_below({static_cast<double>(n)})[0]);
  return numbers;
}

template <class Message>
std::vector<Message> Communicator::all_to_all(std::vector<Message> messages) const
{
  WFORM_ASSERT(messages.size() == n_ranks, "there is a message for each rank");
  std::map<unsigned int, Message> outgoing;
  for (unsigned int rank = 0; rank < n_ranks; ++rank)
    if (rank != own_rank && !messages[rank].empty())
      std::swap(outgoing[rank], messages[rank]);
  for (auto &[rank, message] : MPI::some_to_some(communicator, outgoing))
    messages[rank] = std::move(message);
  return messages;
}

template std::vector<std::string> Communicator::all_to_all(std::vector<std::string>) const;
template std::vector<std::vector<double>>
    Communicator::all_to_all(std::vector<std::vector<double>>) const;
template std::vector<std::vector<unsigned int>>
    Communicator::all_to_all(std::vector<std::vector<unsigned int>>) const;

std::string Communicator::first_text(const std::string &text) const
{
  const unsigned int sender = MPI::min(text.empty() ? n_ranks : own_rank, communicator);
  return sender == n_ranks ? std::string() : MPI::broadcast(communicator, text, sender);
}

Communicator Communicator::duplicate() const
{
  Communicator copy = *this;
  MPI_Comm_dup(communicator, &copy.communicator);
  copy.owner.reset(new MPI_Comm(copy.communicator), [](MPI_Comm *handle) {
    int is_over = 0;
    MPI_Finalized(&is_over);
    if (is_over == 0)
      MPI_Comm_free(handle);
    delete handle;
  });
  return copy;
}

void Communicator::together(const std::function<void()> &work) const
{
  constexpr char input_mark = 'i';
  constexpr char run_mark = 'r';

  std::string error;
  try {
    work();
  } catch (const InputError &e) {
    error = input_mark + std::string(e.what());
  } catch (const std::bad_alloc &) {
    error = run_mark + std::string(out_of_memory);
  } catch (const dealii::ExceptionBase &) {
    throw;
  } catch (const std::exception &e) {
    error = run_mark + std::string(e.what());
  }

  error = first_text(error);
  if (error.empty())
    return;
  if (error[0] == input_mark)
    throw InputError(error.substr(1));
  throw RunError(error.substr(1));
}

void Communicator::on_root(const std::function<void()> &work) const
{
  together([&] {
    if (is_root())
      work();
  });
}

void Communicator::in_turn(const std::function<void()> &work) const
{
  for (unsigned int turn = 0; turn < n_ranks; ++turn)
    together([&] {
      if (turn == own_rank)
        work();
    });
}
} // namespace wform
