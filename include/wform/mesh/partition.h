#pragma once

#include <wform/base/communicator.h>
#include <wform/base/vector.h>

namespace wform
{
/// A rank for each point, by Zoltan's recursive coordinate bisection. All ranks pass the same
/// points, and get the same answer.
std::vector<unsigned int> partition(std::vector<Point> points, const Communicator &communicator);
} // namespace wform
