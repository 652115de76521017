#pragma once

// The C library of HDF5, with exceptions. deal.II's own wrapper checks for errors only in its debug
// build.

#include <wform/base/errors.h>

#include <deal.II/base/config.h>

#ifdef DEAL_II_WITH_HDF5
#include <hdf5.h>

namespace wform
{
struct Hdf5Failure
{};

template <class Result>
Result hdf5_checked(const Result result)
{
  if (result < 0)
    throw Hdf5Failure();
  return result;
}

/// Owns an identifier of any kind.
class Hdf5Handle
{
public:
  explicit Hdf5Handle(const hid_t id) : id(hdf5_checked(id)) {}
  Hdf5Handle(const Hdf5Handle &) = delete;
  Hdf5Handle &operator=(const Hdf5Handle &) = delete;
  ~Hdf5Handle() { H5Idec_ref(id); }

  operator hid_t() const { return id; }

private:
  hid_t id;
};

/// Runs calls of the library without its own report of errors. Throws an Error if one fails.
template <class Error = RunError, class Work>
void call_hdf5(const std::string &message, const Work &work)
{
  bool failed = false;
  H5E_BEGIN_TRY
  {
    try {
      work();
    } catch (const Hdf5Failure &) {
      failed = true;
    }
  }
  H5E_END_TRY;
  if (failed)
    throw Error(message);
}
} // namespace wform
#endif
