#pragma once

#include <wform/problems/problem.h>

namespace wform
{
/// Throws an InputError if the problem comes from a result in `directory`, which a run that writes
/// there would remove.
void protect_imported_file(const Problem &problem, const std::filesystem::path &directory);

/// A line for the log if the problem comes from a file, and otherwise nothing.
std::string describe_imported_file(const Problem &problem);
} // namespace wform
