#pragma once

#include <wform/simulation/settings.h>

namespace wform
{
/// Loads the plugins that the input names, declares all parameters, reads `file` unless it is
/// empty, and then applies each "Section/Name=value". All ranks must call it, and all throw the
/// same InputError. It prints nothing: `parameters.warnings()` has what the user should be told.
std::unique_ptr<Settings> read_settings(const std::filesystem::path &file,
                                        const std::vector<std::string> &assignments,
                                        const Communicator &communicator);
} // namespace wform
