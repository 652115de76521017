#include <wform/equation/source_model.h>

namespace wform
{
namespace
{
class NoSource : public Source
{
public:
  using Settings = NoSettings;

  NoSource(const Settings &, const Context &) {}

  void evaluate(const std::vector<Sample> &, std::vector<Terms> &) const override {}
  bool vanishes() const override { return true; }
};

const Registration<Source, NoSource> no_source_plugin("none", "Neither heating nor a force.");
} // namespace
} // namespace wform
