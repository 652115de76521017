#pragma once

#include <deal.II/base/config.h>

#include <mpi.h>

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace wform
{
/// Keeps MPI, p4est and deal.II initialized while it lives, with one thread on each rank.
/// A host program that has started MPI itself may make one too, and must then end MPI itself.
class ParallelEnvironment
{
public:
  /// Takes the arguments of main().
  ParallelEnvironment(int &argc, char **&argv);

private:
  std::shared_ptr<void> guard;
};

/// The collective operations that wform needs. All ranks must make each call.
class Communicator
{
public:
  explicit Communicator(MPI_Comm handle = MPI_COMM_WORLD);

  /// The same ranks, with messages that cannot meet those of this one.
  Communicator duplicate() const;

  MPI_Comm handle() const { return communicator; }
  unsigned int rank() const { return own_rank; }
  unsigned int size() const { return n_ranks; }
  bool is_root() const { return own_rank == 0; }

  double sum(double value) const;
  double max(double value) const;
  std::vector<double> sum(std::vector<double> values) const;
  std::vector<double> max(std::vector<double> values) const;

  /// The sums over the ranks below this one.
  std::vector<double> sum_below(std::vector<double> values) const;

  /// Numbers the items of all ranks from 0, rank after rank, and returns those of this rank's `n`.
  std::vector<double> number_in_turn(std::size_t n) const;

  /// Sends each rank its message, and returns what each has sent here. A message is a string, or a
  /// vector of `double` or of `unsigned int`.
  template <class Message>
  std::vector<Message> all_to_all(std::vector<Message> messages) const;

  /// The text of the lowest rank whose text is not empty.
  std::string first_text(const std::string &text) const;

  /// Runs work that does not communicate. If it throws an InputError or a RunError on any rank,
  /// all ranks throw that error, so that none is left waiting. Any other exception but those of
  /// deal.II becomes a RunError.
  void together(const std::function<void()> &work) const;

  /// As above, with the work done by the root alone.
  void on_root(const std::function<void()> &work) const;

  /// As above, with the ranks working one after the other.
  void in_turn(const std::function<void()> &work) const;

private:
  MPI_Comm communicator;
  std::shared_ptr<MPI_Comm> owner;
  unsigned int own_rank;
  unsigned int n_ranks;
};
} // namespace wform
