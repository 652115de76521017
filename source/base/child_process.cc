#include <wform/base/child_process.h>

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <fstream>

namespace wform
{
namespace
{
void lower_limit(const int resource, const rlim_t value)
{
  rlimit limit{};
  getrlimit(resource, &limit);
  limit.rlim_cur = std::min(limit.rlim_cur, value);
  setrlimit(resource, &limit);
}

/// Sends the result after a line with its size, which shows whether it has come whole.
[[noreturn]] void live_as_child(const std::function<std::string()> &work, const ChildLimits &limits,
                                const int channel)
{
  // MPI and PETSc have handlers that would report a crash, and end all ranks.
  for (int signal = 1; signal < NSIG; ++signal)
    std::signal(signal, SIG_DFL);
  const int nowhere = open("/dev/null", O_RDWR);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
    if (stream != channel)
      dup2(nowhere, stream);

  lower_limit(RLIMIT_CORE, 0);
  lower_limit(RLIMIT_CPU, limits.processor_seconds);
  if (std::size_t pages = 0; std::ifstream("/proc/self/statm") >> pages)
    lower_limit(RLIMIT_AS, pages * sysconf(_SC_PAGESIZE) + limits.memory_bytes);

  try {
    const std::string result = work();
    if (std::FILE *const out = fdopen(channel, "w")) {
      std::fprintf(out, "%zu\n", result.size());
      std::fwrite(result.data(), 1, result.size(), out);
      std::fflush(out);
    }
  } catch (...) {
    _exit(1);
  }
  _exit(0);
}

std::string read_to_end(const int channel)
{
  std::string bytes;
  std::array<char, 1 << 16> block{};
  for (;;) {
    const ssize_t count = read(channel, block.data(), block.size());
    if (count > 0)
      bytes.append(block.data(), count);
    else if (count == 0 || errno != EINTR)
      return bytes;
  }
}
} // namespace

std::optional<std::string> run_in_child(const std::function<std::string()> &work,
                                        const ChildLimits &limits)
{
  std::array<int, 2> ends{};
  if (pipe(ends.data()) != 0)
    return work();
  const pid_t child = fork();
  if (child == 0) {
    close(ends[0]);
    live_as_child(work, limits, ends[1]);
  }

  close(ends[1]);
  std::string bytes = read_to_end(ends[0]);
  close(ends[0]);
  if (child < 0)
    return work();
  while (waitpid(child, nullptr, 0) < 0 && errno == EINTR)
    ;

  const std::size_t start = bytes.find('\n') + 1;
  if (bytes.substr(0, start) != std::to_string(bytes.size() - start) + "\n")
    return std::nullopt;
  bytes.erase(0, start);
  return bytes;
}
} // namespace wform
