#include <wform/simulation/console.h>

#include <ostream>

namespace wform
{
void Console::warn(const std::string &message) const
{
  warnings << "wform: warning: " << message << std::endl;
  given->push_back(message);
}
} // namespace wform
