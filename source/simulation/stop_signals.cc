#include <wform/simulation/stop_signals.h>

#include <csignal>

namespace wform
{
namespace
{
volatile std::sig_atomic_t stop_signal = 0;

void note_signal(const int number)
{
  stop_signal = number;
}

void handle_stop_signals(void (*handler)(int))
{
  struct sigaction action = {};
  action.sa_handler = handler;
  action.sa_flags = SA_RESTART;
  sigaction(SIGTERM, &action, nullptr);

  // A batch system and mpirun may each pass on a SIGTERM, but a second Ctrl-C is the user's own.
  action.sa_flags |= SA_RESETHAND;
  sigaction(SIGINT, &action, nullptr);
}
} // namespace

StopSignals::StopSignals()
{
  handle_stop_signals(note_signal);
}

StopSignals::~StopSignals()
{
  handle_stop_signals(SIG_DFL);
}

int StopSignals::received()
{
  return stop_signal;
}
} // namespace wform
